using static Testbed.Soapy.Native.SoapyDevice;

namespace Testbed.Soapy.Native;

/// <summary>
/// One channel in one direction. A setter that a driver lacks reports success, so each one here reads its value back.
/// </summary>
internal sealed unsafe class SoapyChannel(nint device, Direction direction, nuint index)
{
    public Direction Direction => direction;

    public string Antenna => TakeText(SoapyApi.GetAntenna(device, direction, index), "name its antenna");

    public Interval[] Frequencies => Take(SoapyApi.GetFrequencyRange(device, direction, index, out var length), length);

    public Interval[] Rates => Take(SoapyApi.GetSampleRateRange(device, direction, index, out var length), length);

    /// <param name="element">One amplifier by name, or null for the overall gain.</param>
    public Interval GainRangeDb(string? element) => Check(
        element is null
            ? SoapyApi.GetGainRange(device, direction, index)
            : SoapyApi.GetGainRange(device, direction, index, element),
        "give its gain range");

    public double SetGainDb(string? element, double gainDb)
    {
        Check(
            element is null
                ? SoapyApi.SetGain(device, direction, index, gainDb)
                : SoapyApi.SetGain(device, direction, index, element, gainDb),
            "set the gain");
        return Check(
            element is null ? SoapyApi.GetGain(device, direction, index) : SoapyApi.GetGain(device, direction, index, element),
            "read the gain");
    }

    public void SwitchAgcOff()
    {
        if (Check(SoapyApi.HasGainMode(device, direction, index), "tell whether it has AGC"))
        {
            Check(SoapyApi.SetGainMode(device, direction, index, automatic: false), "switch AGC off");
            if (Check(SoapyApi.GetGainMode(device, direction, index), "read its AGC"))
            {
                throw new DriverException($"its AGC stays on, so it cannot measure power");
            }
        }
    }

    public void SetAntenna(string name)
    {
        Check(SoapyApi.SetAntenna(device, direction, index, name), $"choose the antenna {name}");
        if (Antenna is var found && found != name)
        {
            throw new DriverException($"its antenna is '{found}', not '{name}'. Correct or remove 'antenna'");
        }
    }

    public double SetFrequencyHz(double hertz)
    {
        Check(SoapyApi.SetFrequency(device, direction, index, hertz, default), "tune");
        return Check(SoapyApi.GetFrequency(device, direction, index), "read the frequency");
    }

    /// <summary>Sets the analogue filter too, to the narrowest that passes the whole rate.</summary>
    public double SetRateHz(double hertz)
    {
        Check(SoapyApi.SetSampleRate(device, direction, index, hertz), "set the sample rate");
        var widths = Take(SoapyApi.GetBandwidthRange(device, direction, index, out var length), length);
        if (widths.Where(width => width.Max >= hertz).Min(width => (double?)Math.Max(width.Min, hertz)) is { } filterHz)
        {
            Check(SoapyApi.SetBandwidth(device, direction, index, filterHz), "set its filter");
        }

        return Check(SoapyApi.GetSampleRate(device, direction, index), "read the sample rate");
    }

    public SoapyStream OpenStream(string arguments)
    {
        var parsed = SoapyApi.ParseKwargs(arguments);
        try
        {
            return new SoapyStream(
                device, Check(SoapyApi.SetupStream(device, direction, "CF32", index, 1, parsed), "set a stream up"));
        }
        finally
        {
            SoapyApi.Clear(ref parsed);
        }
    }

    private static Interval[] Take(Interval* list, nuint length)
    {
        Check(0, "list its ranges");
        var result = new Span<Interval>(list, (int)length).ToArray();
        SoapyApi.Free(list);
        return result;
    }
}
