using Testbed.Hardware.Monitors;

namespace Testbed.Benches.Measuring;

/// <summary>
/// Finds a monitor that reports finished conversions but repeats an old result. A reading is suspect when it stays the same, to
/// the last bit, across a change of load. That alone proves nothing, since the change may be too small to see. So a monitor whose
/// shortest conversions are known to flicker is asked for some, and one that is too quiet for that is held against what it read
/// at other loads.
/// </summary>
/// <param name="quick">Takes one shortest conversion on a range. Null for a monitor that may be too slow for that.</param>
internal sealed class StuckReadingDetector(double currentStepA, Func<int, PowerSample?>? quick)
{
    // Noise that shows three values has at most about 0.7 of its weight on one, so 24 repeats by chance are under 1 in 5,000.
    private const int TriesToSeeNoise = 12;
    private const int ValuesThatShowNoise = 3;
    private const int RepeatsThatProveStuck = 24;
    private const int MostRemembered = 64;

    private readonly Queue<(Load Load, double CurrentA)> history = new();
    private (Load Load, PowerSample Sample)? last;
    private bool lastWasCoarse;
    private bool flickers;

    /// <summary>
    /// With the radio asleep: learns whether the monitor flickers or, once that is known, whether it has stopped.
    /// </summary>
    public bool IsStuckAtRest(int range)
    {
        var samples = Quick(range, flickers ? RepeatsThatProveStuck : TriesToSeeNoise).DistinctBy(sample => sample.CurrentA)
            .Take(flickers ? 2 : ValuesThatShowNoise).ToList();
        last = samples.Count > 0 ? (default, samples[^1]) : last;
        flickers |= samples.Count == ValuesThatShowNoise;
        return flickers && samples.Count < 2;
    }

    /// <param name="coarse">It only picks the range. Repeated, it would pass for an average, so that is suspect too.</param>
    public bool IsStuck(Load load, PowerSample sample, bool coarse)
    {
        var isNews = last?.Load != load || lastWasCoarse;
        var isSuspect = isNews && last is { Sample: var old } && Same(old, sample);
        (last, lastWasCoarse) = ((load, sample), coarse);
        if (isSuspect && (flickers ? !FlickersAround(sample) : Contradicts(load, sample)))
        {
            return true;
        }

        if (isNews && !coarse)
        {
            history.Enqueue((load, sample.CurrentA));
        }

        if (history.Count > MostRemembered)
        {
            history.Dequeue();
        }

        return false;
    }

    private static bool Same(PowerSample a, PowerSample b) => a.CurrentA == b.CurrentA && a.BusV == b.BusV;

    private static bool IsAtMost(Load a, Load b) => (!a.Awake || b.Awake) && a.Links <= b.Links && a.RfW <= b.RfW;

    private double MarginA(PowerSample sample) => (30 * currentStepA) + (0.1 * Math.Abs(sample.CurrentA));

    private IEnumerable<PowerSample> Quick(int range, int count) =>
        Enumerable.Range(0, quick is null ? 0 : count).Select(_ => quick!(range)).OfType<PowerSample>();

    /// <summary>A monitor that moves, but to somewhere else, has just come unstuck.</summary>
    private bool FlickersAround(PowerSample sample)
    {
        foreach (var next in Quick(sample.Range, RepeatsThatProveStuck).Where(next => !Same(next, sample)))
        {
            last = (last!.Value.Load, next);
            return Math.Abs(next.CurrentA - sample.CurrentA) <= MarginA(sample);
        }

        return false;
    }

    /// <summary>Whether a lighter load has drawn clearly more, or a heavier one clearly less.</summary>
    private bool Contradicts(Load load, PowerSample sample) => history.Any(seen =>
        (IsAtMost(seen.Load, load) && seen.CurrentA > sample.CurrentA + MarginA(sample))
        || (IsAtMost(load, seen.Load) && seen.CurrentA < sample.CurrentA - MarginA(sample)));
}
