using MathNet.Numerics.Statistics;
using Testbed.Benches;

namespace Testbed.Calibration.Sweeping;

/// <summary>
/// Finds how long the supplies take to settle, by stepping every radio between its lightest and its heaviest load.
/// </summary>
internal sealed class Settling(Bench bench, Recorder recorder, IReadOnlyList<RadioDesign> designs, Pace pace)
{
    public const int Steps = 4;

    private const double Settled = 1e-3;
    private const int MostDoublings = 7;

    private static readonly TimeSpan Least = TimeSpan.FromMilliseconds(2);

    /// <summary>The bench file's settling time, doubled until less than a thousandth of the step is still to come.</summary>
    /// <returns>That time, and the share of the step that was still to come after the file's own.</returns>
    public (TimeSpan Settle, double Unsettled) Find()
    {
        var wait = pace.Settle;
        if (!Fits(wait))
        {
            return (wait, 0);
        }

        var first = Remainder(wait);
        for (var (left, doublings) = (first, 0); left > Settled && doublings < MostDoublings; doublings++)
        {
            var longer = wait < Least ? Least : 2 * wait;

            // Warming goes on for far longer than any wait. It shows as a remainder that is small and does not shrink.
            if (!Fits(longer) || (Remainder(longer) is var next && next >= left && next < 10 * Settled))
            {
                break;
            }

            (wait, left) = (longer, next);
        }

        return (wait, first);
    }

    private bool Fits(TimeSpan wait) => (3 * (wait + pace.Glance + pace.Overhead)) <= pace.LongestBurst;

    /// <summary>
    /// The largest share of its step that any radio's draw still moves by after a wait, beyond what noise explains.
    /// </summary>
    private double Remainder(TimeSpan wait)
    {
        Probe Glance(TimeSpan after) => new(after, pace.Glance, WidestRange: true);
        var visits = Enumerable.Range(0, Steps).Select(step => recorder.Take(
            Point.ToSetting(bench, radio => step % 2 == 0 ? designs[radio.Index].Heaviest : designs[radio.Index].Lightest),
            Glance(wait),
            Glance(2 * wait),
            Glance(TimeSpan.Zero))).ToArray();
        return bench.Radios.Max(radio =>
        {
            // Signed so that a step down counts like a step up.
            double[] Signed(int shot) =>
                [.. visits.Select((visit, step) => (step % 2 == 0 ? 1 : -1) * visit.Shots[shot].RawW(radio.Index))];
            var (early, late, last) = (Signed(0), Signed(1), Signed(2));
            var stepW = 2 * last.Average();
            var resolutionW = visits[0].Shots[0].Readings[radio.Index]
                .Sum(reading => reading.BusV * radio.Rails[reading.Rail].Accuracy.CurrentStepA);
            var noiseW = late.Zip(last, (a, b) => a - b).RootMeanSquare() / Math.Sqrt(Steps);
            var movedW = Math.Abs(late.Average() - early.Average()) - (4 * noiseW) - resolutionW;
            return movedW > 0 ? movedW / Math.Max(stepW, movedW) : 0;
        });
    }
}
