using Testbed.Hardware.Bridging;
using Testbed.Hardware.FrontEnds;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Timing;
using Testbed.Soapy.Dsp;
using Testbed.Soapy.Native;
using Testbed.Soapy.Streaming;

namespace Testbed.Soapy.Radios;

/// <summary>A radio as the access point, at a fixed gain.</summary>
internal sealed class Receiver
{
    private const double ReadBackToleranceDb = 8;

    private readonly SoapyChannel channel;
    private readonly Tuner tuner;
    private readonly BenchClock clock;
    private readonly double gainDb;
    private readonly double fullScaleW;
    private readonly string? antenna;
    private (Baseband Baseband, LinkAnalyser Analyser)? tuned;
    private Listening? listening;

    public Receiver(SoapyChannel channel, PortSettings port, Tuner tuner, BenchClock clock)
    {
        (this.channel, this.tuner, this.clock, antenna) = (channel, tuner, clock, port.Antenna);
        channel.SwitchAgcOff();
        var range = channel.GainRangeDb(null);
        gainDb = port.GainDb ?? Math.Round((range.Min + range.Max) / 2);
        fullScaleW = range.Contains(gainDb)
            ? port.FullScaleW ?? 1e-3 * Math.Pow(10, -gainDb / 10)
            : throw new DriverException($"its receive gain goes from {range.Min} dB to {range.Max} dB. Correct 'gain'");
    }

    /// <summary>Null while asleep.</summary>
    public ReceivePump? Pump { get; private set; }

    public long NoiseBandwidthHz => (long)Math.Round(tuned!.Value.Baseband.NoiseBandwidthHz);

    public LinkAnalyser Analyser => tuned!.Value.Analyser;

    public bool KeepsSamples { get; set; }

    public IqCapture? Kept => listening?.Kept is { } samples
        ? new IqCapture(samples, (long)Math.Round(tuned!.Value.Baseband.RateHz), (long)Math.Round(tuner.LoHz))
        : null;

    public void Tune(FrequencyPlan plan, int trimHz)
    {
        var baseband = tuner.Tune(channel, plan, trimHz);
        if (tuned?.Baseband != baseband)
        {
            // A first use compiles the code, which must not happen while the radio's queue fills or a reply is due.
            var analyser = new LinkAnalyser(baseband);
            new Listening(analyser.Spectrum, baseband.FftSize, keep: false).Add(new float[2 * baseband.FftSize]);
            _ = (analyser.Power(0), analyser.OffsetHz(0));
            tuned = (baseband, analyser);
        }
    }

    public void Wake(FrequencyPlan plan, int trimHz)
    {
        Tune(plan, trimHz);
        if (antenna is not null)
        {
            channel.SetAntenna(antenna);
        }

        // Only the scale's steadiness matters, so a coarse amplifier may round the gain.
        if (channel.SetGainDb(null, gainDb) is var foundDb && !(Math.Abs(foundDb - gainDb) <= ReadBackToleranceDb))
        {
            throw new DriverException($"its receive gain reads {foundDb} dB when set to {gainDb} dB");
        }

        Pump = new ReceivePump(tuner.StartStream(channel), tuned!.Value.Baseband.RateHz, tuner.LagSamples, clock);
        Pump.Start();
    }

    public void Start(TimeSpan duration)
    {
        var baseband = tuned!.Value.Baseband;
        var samples = Math.Max(baseband.FftSize, (long)(duration.TotalSeconds * baseband.RateHz));
        Pump!.Begin(listening = new Listening(Analyser.Spectrum, samples, KeepsSamples));
    }

    public void Drop() => Pump?.Begin(listening = null);

    public Reception[]? Fetch() => listening switch
    {
        not { HasEnded: true } => null,
        { IsSpoiled: true } =>
            throw new RefusalException(ErrorCode.Spoiled, "the receiver overflowed. Lower its rate, or the host's load"),
        _ => [.. Enumerable.Range(0, tuned!.Value.Baseband.Plan.Links).Select(Read)],
    };

    public void Sleep()
    {
        if (Pump is { } running)
        {
            (Pump, listening) = (null, null);
            running.Finish();
        }
    }

    private Reception Read(int link) =>
        Analyser.Spectrum.Saturated ? Reception.Overload : new Reception(fullScaleW * Analyser.Power(link));
}
