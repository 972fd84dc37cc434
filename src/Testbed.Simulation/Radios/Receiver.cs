using Testbed.Files.Units;
using Testbed.Hardware.Protocol;
using Testbed.Simulation.Air;
using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Radios;

/// <summary>The access point's chains. Each averages its carrier and the noise over a window, as a power detector does.</summary>
internal sealed class Receiver
{
    private readonly Medium medium;
    private readonly Timeline time;
    private readonly RandomStream random;
    private readonly long? statedBandwidthHz;
    private readonly double saturationW;
    private readonly double[] receivedJ;
    private readonly double[] sentJ;
    private readonly bool[] saturated;
    private FrequencyPlan plan;
    private int trimHz;
    private bool[] chains = [];
    private long measurements;
    private TimeSpan? start;
    private double heardUntilS;

    public Receiver(Layers settings, FrequencyPlan plan, Medium medium, Timeline time, RandomStream random)
    {
        (this.plan, this.medium, this.time, this.random) = (plan, medium, time, random);
        NoiseDensityWPerHz = (settings.Quantity("noise_density", Dimension.PowerDensity, 1e-24, 1e-9) ?? Math.Pow(10, -20.4))
            * (settings.Ratio("noise_figure", 0, 60) ?? 1);
        statedBandwidthHz = settings.Quantity("noise_bandwidth", Dimension.Frequency, 1, 1e9) is { } hertz
            ? (long)Math.Round(hertz)
            : null;
        saturationW = settings.Quantity("saturation", Dimension.Power, 1e-18, 1e3) ?? double.PositiveInfinity;
        (receivedJ, sentJ, saturated) = (new double[plan.Links], new double[plan.Links], new bool[plan.Links]);
        medium.Changing += Listen;
    }

    public event Action? Started;

    /// <summary>
    /// Raised when a measurement has run its time, with its start, and each bench link's energy as sent and as received.
    /// </summary>
    public event Action<TimeSpan, double[], double[]>? Ended;

    public double NoiseDensityWPerHz { get; }

    public long NoiseBandwidthHz => statedBandwidthHz ?? plan.BandwidthHz;

    public Reception[]? Result { get; private set; }

    /// <summary>The bench's links that a chain is on for.</summary>
    public List<int> Links { get; } = [];

    private double NoiseW => NoiseDensityWPerHz * NoiseBandwidthHz;

    public void Tune(FrequencyPlan links, int offsetHz) => (plan, trimHz) = (links, offsetHz);

    public void SetChains(bool[] on)
    {
        (chains, start) = (on, null);
        Links.Clear();
        for (var chain = 0; chain < on.Length; chain++)
        {
            if (on[chain] && LinkOf(chain) is { } link && (Links.Count == 0 || Links[^1] != link))
            {
                Links.Add(link);
            }
        }
    }

    public void SetPath(bool cable) => (medium.IsSwitchedToCable, start) = (cable, null);

    public void Start(TimeSpan duration)
    {
        var number = ++measurements;
        (start, heardUntilS, Result) = (time.Now, time.NowS, null);
        Array.Clear(receivedJ);
        Array.Clear(sentJ);
        Array.Clear(saturated);
        medium.BeginListening();
        Started?.Invoke();
        time.At(time.Now + duration, () =>
        {
            if (number == measurements && start is { } begun)
            {
                Finish(begun, duration.TotalSeconds);
            }
        });
    }

    private int? LinkOf(int chain) => medium.LinkAt(plan.CentreHz(chain) + trimHz);

    private void Listen()
    {
        var (fromS, toS) = (heardUntilS, time.NowS);
        if (start is null || toS <= fromS)
        {
            return;
        }

        foreach (var link in Links)
        {
            if (medium.OutputW(link) is > 0 and var outputW)
            {
                var signalW = outputW * medium.Hear(link, fromS, toS);
                sentJ[link] += outputW * (toS - fromS);
                receivedJ[link] += signalW * (toS - fromS);
                saturated[link] |= signalW + NoiseW > saturationW;
            }
        }

        heardUntilS = toS;
    }

    private void Finish(TimeSpan begun, double durationS)
    {
        Listen();
        (start, Result) = (null, new Reception[plan.Links]);
        var samples = Math.Max(1, durationS * NoiseBandwidthHz);
        for (var chain = 0; chain < Result.Length; chain++)
        {
            Result[chain] = chain >= chains.Length || !chains[chain] ? Reception.Off
                : LinkOf(chain) is not { } link ? Estimate(0, samples)
                : saturated[link] || NoiseW > saturationW ? Reception.Overload
                : Estimate(receivedJ[link] / durationS, samples);
        }

        Ended?.Invoke(begun, sentJ, receivedJ);
    }

    /// <summary>
    /// The mean of that many complex samples' power is non-central chi-squared: the carrier lies along one of them.
    /// </summary>
    private Reception Estimate(double signalW, double samples)
    {
        if (signalW == 0)
        {
            return new Reception(NoiseW * random.Gamma(samples) / samples);
        }

        var along = Math.Sqrt(samples * signalW / NoiseW) + (random.Normal() * Math.Sqrt(0.5));
        return new Reception(NoiseW * ((along * along) + random.Gamma(samples - 0.5)) / samples);
    }
}
