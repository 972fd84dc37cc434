using Testbed.Benches;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Fitting;

/// <summary>
/// A model that is linear in its coefficients. The first three are the idle, static and dynamic draws. The rest are the straight
/// line's draw per watt of output, or a curve's draw at each knot, which then takes in the one of the three that cannot be told
/// from it.
/// </summary>
/// <param name="Knots">The RF output at each of a curve's points, or an access point's chain counts.</param>
/// <param name="Row">The factor of each coefficient in an observation's draw.</param>
internal sealed record Shape(double[] Knots, Func<Observation, double[]> Row)
{
    public const int Idle = 0, Static = 1, Dynamic = 2, Slope = 3, FirstKnot = 3;

    private const double HalfDb = 1.122;

    public static Shape Line(BenchRadio radio) => new([], one => [radio.IsAp ? 0 : 1, one.Awake, one.Sample.Links, one.RfW]);

    /// <summary>The shape that follows the data wherever it goes, so that what it leaves is noise.</summary>
    public static Shape Curve(BenchRadio radio, IEnumerable<Observation> observations)
    {
        var fitted = observations.Where(one => one.IsFitted).ToArray();
        if (radio.IsAp)
        {
            double[] counts = [.. fitted.Select(one => (double)one.Sample.Links).Distinct().Order()];
            return new Shape(counts, one => Spread(counts, [0, 0, 0], one.Sample.Links, 1));
        }

        double[] knots = [.. fitted.SelectMany(one => one.Outputs.Take(1)).Select(output => output.RfW).Distinct().Order()];
        if (!IsShared(radio, fitted))
        {
            return new Shape(
                knots, one => Spread(knots, [1, one.Awake, 0], one.Outputs.FirstOrDefault()?.RfW ?? 0, one.Sample.Links));
        }

        // Past what one link can send, the totals that were measured are the knots.
        var beyond = new List<double>();
        foreach (var totalW in fitted.Select(one => one.RfW).Where(totalW => totalW > knots[^1] * (1 + 1e-6)).OrderDescending())
        {
            if (beyond.Count == 0 || (totalW * HalfDb <= beyond[^1] && totalW >= knots[^1] * HalfDb))
            {
                beyond.Add(totalW);
            }
        }

        knots = [.. knots, .. beyond.Order()];
        return new Shape(knots, one => Spread(knots, [1, 0, one.Awake * (one.Sample.Links - 1)], one.RfW, one.Awake));
    }

    /// <summary>With one link at a time, the two layouts are the same.</summary>
    public static bool IsShared(BenchRadio radio, IEnumerable<Observation> points) =>
        radio.HasSharedAmplifier && points.Any(one => one.Sample.Links > 1);

    private static double[] Spread(double[] knots, double[] first, double at, double factor)
    {
        var row = new double[FirstKnot + knots.Length];
        first.CopyTo(row, 0);
        var (index, share) = Polyline.Locate(knots, at);
        row[FirstKnot + index] = factor * (1 - share);
        if (share > 0)
        {
            row[FirstKnot + index + 1] = factor * share;
        }

        return row;
    }
}
