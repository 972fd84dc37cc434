using Testbed.Hardware.Bridging;
using Testbed.Hardware.Protocol;
using Testbed.Soapy.Native;

namespace Testbed.Soapy.Radios;

/// <summary>
/// A transmitter's gain, and what its output is for a digital amplitude. The gain follows from the total power alone and not from
/// the peak, so that the supply's draw is a function of that power, as a calibration takes it to be.
/// </summary>
internal sealed class OutputStage
{
    /// <summary>Leaves room for the overshoot of the radio's interpolation filters.</summary>
    public const double HighestPeak = 0.95;

    /// <summary>The mean power's distance from full scale: 7.5 dB for the tones' peaks, and the room above.</summary>
    private const double BackOffDb = 8;

    private const double WidestSpanDb = 50;
    private const double DigitalSpanDb = 20;
    private const double ReadBackToleranceDb = 3;

    private readonly SoapyChannel channel;
    private readonly RadioFamily family;
    private readonly string antenna;
    private readonly double lowestDb;
    private readonly double highestDb;
    private readonly double stepDb;
    private readonly double fullScaleW;

    public OutputStage(SoapyChannel channel, RadioFamily family, PortSettings port, double? stepDb)
    {
        (this.channel, this.family, this.stepDb, fullScaleW) =
            (channel, family, stepDb ?? family.GainStepDb, port.FullScaleW ?? 1e-3);
        var range = channel.GainRangeDb(family.TxGainElement);

        // Several modules cut a gain down to whole decibels.
        (lowestDb, highestDb) = (Math.Ceiling(range.Min), port.GainDb ?? Math.Floor(range.Max));
        if (!range.Contains(highestDb))
        {
            throw new DriverException($"its transmit gain goes from {range.Min} dB to {range.Max} dB. Correct 'gain'");
        }

        antenna = port.Antenna ?? channel.Antenna;
        if (port.Antenna is not null && family.OffAntenna is null)
        {
            channel.SetAntenna(antenna);
        }

        MaxLevel = Level.AtMost(fullScaleW / Ratio(BackOffDb));
        MinLevel = new Level(MaxLevel.CentiDbm - (int)(100 * Math.Min(WidestSpanDb, highestDb - range.Min + DigitalSpanDb)));
    }

    /// <summary>The highest level of one link, and of all together.</summary>
    public Level MaxLevel { get; }

    public Level MinLevel { get; }

    /// <summary>Takes any transmit channel's gain to its minimum, and disconnects it if it cannot be disabled.</summary>
    public static void Park(SoapyChannel channel, RadioFamily family) =>
        SwitchOff.TryAll(() => Mute(channel, family), () => Disconnect(channel, family));

    public void Park() => Park(channel, family);

    public void Mute() => Mute(channel, family);

    public void Connect()
    {
        if (family.OffAntenna is not null)
        {
            channel.SetAntenna(antenna);
        }
    }

    /// <summary>
    /// The lowest gain step that gives the power within the back-off. A low gain also keeps the LO's leakage low.
    /// </summary>
    public double GainFor(double totalW)
    {
        var spareDb = Math.Min((10 * Math.Log10(fullScaleW / totalW)) - BackOffDb, highestDb - lowestDb);
        return highestDb - (stepDb * Math.Floor(Math.Max(0, spareDb) / stepDb));
    }

    /// <summary>Sets the gain, or the next step up that the radio has, and returns what it reads back.</summary>
    public double SetGain(double gainDb)
    {
        for (var askedDb = gainDb; ; askedDb = Math.Min(askedDb + 1, highestDb))
        {
            var foundDb = channel.SetGainDb(family.TxGainElement, askedDb);
            if (!(Math.Abs(foundDb - askedDb) <= ReadBackToleranceDb))
            {
                throw new DriverException($"its transmit gain reads {foundDb} dB when set to {askedDb} dB");
            }

            if (foundDb >= gainDb - 0.1 || askedDb >= highestDb)
            {
                return foundDb;
            }
        }
    }

    /// <summary>The digital RMS amplitude that gives the power at a gain.</summary>
    public double AmplitudeFor(double totalW, double gainDb) => Math.Sqrt(totalW / fullScaleW * Ratio(highestDb - gainDb));

    private static double Ratio(double decibels) => Math.Pow(10, decibels / 10);

    private static void Disconnect(SoapyChannel channel, RadioFamily family)
    {
        if (family.OffAntenna is { } off)
        {
            channel.SetAntenna(off);
        }
    }

    private static void Mute(SoapyChannel channel, RadioFamily family)
    {
        string?[] elements = family.TxElementHeldOff is { } heldOff ? [heldOff, family.TxGainElement] : [family.TxGainElement];
        SwitchOff.TryAll(elements.Select(Action (element) => () => Lower(channel, element)));
    }

    private static void Lower(SoapyChannel channel, string? element)
    {
        var lowestDb = channel.GainRangeDb(element).Min;
        if (channel.SetGainDb(element, lowestDb) is var foundDb && !(foundDb <= lowestDb + ReadBackToleranceDb))
        {
            throw new DriverException($"its transmit gain stays at {foundDb} dB when set to {lowestDb} dB");
        }
    }
}
