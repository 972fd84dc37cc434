using Testbed.Hardware.Bridging;
using Testbed.Hardware.FrontEnds;
using Testbed.Hardware.Protocol;
using Testbed.Soapy.Dsp;
using Testbed.Soapy.Native;

namespace Testbed.Soapy.Radios;

/// <summary>Sets a radio's rate and frequency, and only when they change, since that is the slow part of waking.</summary>
internal sealed class Tuner
{
    private const int LargestFft = 1 << 20;
    private const long LeastBandwidthHz = 400;
    private const double MostTrimHz = 1e6;

    private static readonly double[] UsualRatesHz = [1e6, 2e6, 2.5e6, 4e6, 5e6, 8e6, 10e6, 12.5e6, 20e6, 25e6, 40e6, 50e6];

    private readonly BridgeSettings settings;
    private readonly RadioFamily family;
    private readonly double[] ratesHz;
    private (SoapyChannel Channel, double RateHz, double LoHz)? asked;
    private (double RateHz, double LoHz) found;
    private bool hasStreamed;

    public Tuner(BridgeSettings settings, RadioFamily family, IReadOnlyList<SoapyChannel> channels)
    {
        (this.settings, this.family) = (settings, family);
        var bands = channels.Select(channel => channel.Frequencies).ToArray();
        if (Array.Exists(bands, band => band.Length == 0))
        {
            throw new DriverException($"its driver gives no frequency range");
        }

        MinHz = (long)(Math.Max(0, bands.Max(band => band.Min(range => range.Min))) + MostTrimHz);
        MaxHz = (long)(bands.Min(band => band.Max(range => range.Max)) - MostTrimHz);

        var offered = channels[0].Rates;
        var usable = UsualRatesHz.Where(rate => offered.Length == 0 || Array.Exists(offered, range => range.Contains(rate)))
            .Concat(offered.Select(range => range.Max)).Where(rate => rate is > 0 and <= 1e8).Order().ToArray();
        ratesHz = settings.RateHz is { } fixedHz
            ? [fixedHz]
            : [.. usable.Where(rate => rate >= Math.Min(family.LeastRateHz, usable[^1]))];
        LongestLag = ratesHz.Length > 0
            ? TimeSpan.FromSeconds(ratesHz.Max(rate => QueueSamples(rate) / rate))
            : throw new DriverException($"its driver offers no usable sample rate. Set 'rate'");
    }

    public long MinHz { get; }

    public long MaxHz { get; }

    /// <summary>The longest that a sample can take between the bridge and the antenna.</summary>
    public TimeSpan LongestLag { get; }

    /// <summary>The same in samples, as now tuned.</summary>
    public long LagSamples => QueueSamples(found.RateHz);

    public double LoHz => found.LoHz;

    /// <summary>The lowest rate that holds the plan and the search around it.</summary>
    /// <exception cref="RefusalException">There is none.</exception>
    public double RateFor(FrequencyPlan plan)
    {
        var leastHz = Baseband.LeastRateHz(plan, settings.SearchHz);
        var rateHz = Array.Find(ratesHz, rate => rate >= leastHz);
        if (rateHz == 0)
        {
            var need = FormattableString.Invariant($"it needs {leastHz / 1e6:0.###} MS/s and has {ratesHz[^1] / 1e6:0.###}");
            throw new RefusalException(ErrorCode.Range, $"{need}. Raise the rate, or narrow the plan or the search");
        }

        return plan.BandwidthHz >= LeastBandwidthHz && new Baseband(plan, rateHz, 0).FftSize <= LargestFft
            ? rateHz
            : throw new RefusalException(ErrorCode.Range, "links this narrow cannot be resolved. Widen them, or lower the rate");
    }

    /// <summary>
    /// The trim moves the LO, not the tones, so that a user's leakage keeps its place between the access point's links.
    /// </summary>
    public Baseband Tune(SoapyChannel channel, FrequencyPlan plan, int trimHz)
    {
        var rateHz = RateFor(plan);
        var apartHz = Baseband.ReceiverLoHz(plan, rateHz, settings.SearchHz);
        var loHz = Math.Round(channel.Direction == Direction.Rx && apartHz >= MinHz ? apartHz : Baseband.LoAmongLinksHz(plan))
            + trimHz;
        if (asked != (channel, rateHz, loHz))
        {
            // A half-duplex radio has one synthesiser and one clock, so the other direction's setting counts for nothing.
            var keepsRate = asked?.Channel == channel && asked?.RateHz == rateHz;
            (asked, hasStreamed) = (null, false);
            found = (keepsRate ? found.RateHz : channel.SetRateHz(rateHz), channel.SetFrequencyHz(loHz));
            if (!(Math.Abs((found.RateHz / rateHz) - 1) < 0.02))
            {
                throw new DriverException($"it runs at {found.RateHz:0} S/s when told {rateHz:0}. Set a 'rate' that it has");
            }

            if (!(Math.Abs(found.LoHz - loHz) <= plan.BandwidthHz / 24.0))
            {
                throw new DriverException($"it tunes to {found.LoHz:0} Hz when told {loHz:0}");
            }

            asked = (channel, rateHz, loHz);
        }

        return new Baseband(plan, found.RateHz, plan.FirstHz + trimHz - found.LoHz);
    }

    public SoapyStream StartStream(SoapyChannel channel)
    {
        var stream = channel.OpenStream($"{family.Queue(found.RateHz).Arguments},{(hasStreamed ? family.RestartArguments : "")}")
            .Activate();
        hasStreamed = true;
        return stream;
    }

    private long QueueSamples(double rateHz) => (long?)(settings.BufferS * rateHz) ?? family.Queue(rateHz).Samples;
}
