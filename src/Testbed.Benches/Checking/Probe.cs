using Testbed.Benches.Measuring;
using Testbed.Hardware;

namespace Testbed.Benches.Checking;

/// <summary>The short measurements that a check is made of. The receiver listens on every link throughout.</summary>
internal sealed class Probe(Bench bench)
{
    private const int MostTries = 4;
    private const double PowerStep = 4;

    private static readonly MeasureOptions Options = new() { Samples = 3, WidestRange = true };

    private readonly TimeSpan window = new[]
    {
        new[] { bench.File.Timing.Sounding, TimeSpan.FromMilliseconds(50) }.Max(),
        bench.File.Limits.MaxOnTime / 4 ?? TimeSpan.MaxValue,
    }.Min();

    /// <summary>A user's link powers from the lowest to the most that all links can have at once, about 6 dB apart.</summary>
    public static IEnumerable<double> Ladder(BenchRadio user)
    {
        var topW = Math.Max(user.RoundDown(user.MaxTotalW / user.Links), user.LevelsW[0]);
        var rungsW = Enumerable.Range(0, 200).Select(rung => user.LevelsW[0] * Math.Pow(PowerStep, rung))
            .TakeWhile(powerW => powerW < topW);
        return rungsW.Select(user.RoundDown).Append(topW).Distinct();
    }

    public static int LinksAt(BenchRadio user, double powerW) =>
        Math.Clamp((int)((user.MaxTotalW / powerW) + 1e-6), 1, user.Links);

    public Measurement AllAsleep() => Take(bench.Sleep);

    public Measurement Listening() => Take(() => bench.Apply(new BenchSetting(bench).Receive(_ => true)));

    public Measurement Sending(BenchRadio user, double powerW)
    {
        var powersW = Enumerable.Range(0, user.Links).Select(link => link < LinksAt(user, powerW) ? powerW : 0).ToArray();
        return Take(() => bench.Apply(new BenchSetting(bench).Wake(user, powersW).Receive(_ => true)));
    }

    /// <summary>Whether any of the user's links stands well clear of the scatter of the noise.</summary>
    public bool Hears(BenchRadio user, Measurement sending, Measurement silence)
    {
        var threshold = Math.Max(2, 1 + (10 / Math.Sqrt(bench.NoiseBandwidthHz * window.TotalSeconds)));
        return Enumerable.Range(user.FirstLink, user.Links).Any(link => !silence.Received[link].Saturated
            && (sending.Received[link].Saturated || sending.Received[link].PowerW > threshold * silence.Received[link].PowerW));
    }

    private Measurement Take(Action set)
    {
        var tries = 0;
        return Persistence.Keep(
            () =>
            {
                set();
                bench.Wait(bench.File.Timing.Settle);
                return bench.Measure(window, Options);
            },
            () => ++tries < MostTries);
    }
}
