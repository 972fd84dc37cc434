using System.Runtime.InteropServices;
using Testbed.Hardware.Protocol;

namespace Testbed.Hardware.Radios;

/// <summary>The driver's receiving part (protocol, sections 6 and 8).</summary>
internal sealed partial class Radio
{
    private const int MostIqSamples = 1 << 24;

    private static readonly TimeSpan FetchPatience = TimeSpan.FromMilliseconds(600);
    private static readonly TimeSpan FetchInterval = TimeSpan.FromMilliseconds(2);

    private string? chains;
    private bool cable;
    private bool keeping;

    public long ReadNoiseBandwidthHz() => Read("RX:NBW?", Ask("RX:NBW?"), text =>
        WireInteger.Parse(text) is > 0 and var hertz ? hertz : throw new FormatException("it is not a positive integer"));

    public void SetChains(IReadOnlyList<bool> on)
    {
        var bits = string.Create(on.Count, on, static (text, on) =>
        {
            for (var link = 0; link < text.Length; link++)
            {
                text[link] = on[link] ? '1' : '0';
            }
        });
        var reply = Ask($"RX:CHAN {bits}", Busy, Links);
        chains = reply == bits ? bits : throw Malformed("RX:CHAN", reply, "these are not the chains that were asked for");
    }

    public void SetPath(bool toCable)
    {
        if (toCable != cable)
        {
            Ask(toCable ? "RX:PATH CABLE" : "RX:PATH AIR", Busy);
            cable = toCable;
        }
    }

    public void StartMeasurement(TimeSpan duration, bool keepSamples)
    {
        if (keepSamples != keeping)
        {
            Ask(keepSamples ? "RX:KEEP ON" : "RX:KEEP OFF");
            keeping = keepSamples;
        }

        Ask($"RX:INIT {WireInteger.Format((long)Math.Round(duration.TotalMilliseconds))}");
    }

    /// <summary>Waits for a measurement whose time is up.</summary>
    public Reception[] Fetch()
    {
        var end = clock.Now + FetchPatience + Busy;
        string? reply;
        while ((reply = TryAsk("RX:FETC?", ErrorCode.Busy, replyBytes: 8 * Links)) is null)
        {
            if (clock.Now > end)
            {
                IsReady = false;
                throw new DisturbanceException(name, Disturbance.FrontEndFault, "its measurement did not end.");
            }

            clock.Sleep(FetchInterval, stop);
        }

        return Read("RX:FETC?", reply, ParseReceptions);
    }

    public long? FetchPeakHz() => Read("RX:PEAK?", Ask("RX:PEAK?"), ParseHertz);

    public long?[] FetchOffsetsHz() => Read("RX:OFFS?", Ask("RX:OFFS?", replyBytes: 8 * Links), text =>
        text.Split(',') is var items && items.Length == Links
            ? Array.ConvertAll(items, ParseHertz)
            : throw new FormatException($"it is not {Links} items"));

    public IqCapture FetchSamples()
    {
        const int SampleBytes = 2 * sizeof(float);
        var (samples, rateHz, centreHz) = Read("RX:IQ?", Ask("RX:IQ?"), text =>
            Array.ConvertAll(text.Split(','), item => WireInteger.Parse(item))
                is [>= 0 and <= MostIqSamples and var count, > 0 and var rate, { } centre]
                ? ((int)count, rate, centre)
                : throw new FormatException("it is not samples,rate,centre"));
        var values = new float[2 * samples];
        for (var first = 0; first < samples; first += IqCapture.SamplesPerLine)
        {
            var count = Math.Min(IqCapture.SamplesPerLine, samples - first);
            var target = MemoryMarshal.AsBytes(values.AsSpan(2 * first, 2 * count));
            var reply = Ask($"RX:IQ? {first},{count}", replyBytes: count * SampleBytes * 4 / 3);
            if (!Convert.TryFromBase64String(reply, target, out var written) || written != target.Length)
            {
                throw Malformed("RX:IQ?", reply, $"it is not {count} samples in base64");
            }
        }

        return new IqCapture(values, rateHz, centreHz);
    }

    private static long? ParseHertz(string text) =>
        text == "NONE" ? null : WireInteger.Parse(text) ?? throw new FormatException($"'{text}' is not a frequency");

    private Reception[] ParseReceptions(string text)
    {
        var result = new Reception[Links];
        if (text.AsSpan().Count(',') + 1 != result.Length)
        {
            throw new FormatException($"it is not {Links} items");
        }

        var link = 0;
        foreach (var range in text.AsSpan().Split(','))
        {
            var item = text.AsSpan(range);
            result[link] = (chains?[link] == '1') switch
            {
                true when Level.TryParse(item, out var level) => new Reception(level.Watts),
                true when item is "SAT" => Reception.Overload,
                false when item is "OFF" => Reception.Off,
                _ => throw new FormatException($"'{item}' does not fit chain {link}"),
            };
            link++;
        }

        return result;
    }
}
