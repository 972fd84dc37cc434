using Testbed.Hardware.Monitors;

namespace Testbed.Benches.Measuring;

/// <summary>
/// Finds a monitor that reports finished conversions but repeats an old result. A steady reading proves nothing, and some radios draw
/// the same at any power. So a reading counts as stuck when it stays the same, to the last bit, across a kind of change that this rail
/// has nearly always shown before.
/// </summary>
internal sealed class StuckReadingDetector(double currentStepA)
{
    private const double ClearChangeSteps = 3;
    private const double NearlyAlways = 0.8;

    private readonly (int Seen, int Shown)[] changes = new (int, int)[3];
    private (Load Load, PowerSample Sample)? last;
    private bool stuck;

    public bool IsStuck(Load load, PowerSample sample)
    {
        if (last is not var (lastLoad, lastSample))
        {
            last = (load, sample);
            return false;
        }

        var same = sample.CurrentA == lastSample.CurrentA && sample.BusV == lastSample.BusV;
        if (KindOfChange(lastLoad, load) is not { } kind)
        {
            // Back at the load that the value belongs to, a stuck value is the right one.
            (last, stuck) = ((lastLoad, sample), stuck && same);
            return false;
        }

        var (seen, shown) = changes[kind];
        stuck = same && (stuck || (seen > 0 && shown >= NearlyAlways * seen));
        if (!stuck)
        {
            var isShown = Math.Abs(sample.CurrentA - lastSample.CurrentA) > ClearChangeSteps * currentStepA;
            (changes[kind], last) = ((seen + 1, shown + (isShown ? 1 : 0)), (load, sample));
        }

        return stuck;
    }

    private static int? KindOfChange(Load from, Load to) =>
        from.Awake != to.Awake ? 0
        : from.Links != to.Links ? 1
        : Math.Abs(from.RfW - to.RfW) > 0.005 * from.RfW ? 2
        : null;
}
