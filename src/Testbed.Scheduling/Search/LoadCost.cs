using Testbed.Scheduling.Model;

namespace Testbed.Scheduling.Search;

/// <summary>The draw that a user's total load causes: piecewise linear, and the source of every bound in the search.</summary>
internal sealed class LoadCost
{
    /// <summary>Bounds allow less rounding than <see cref="Numeric.Slack"/>, so that what they aim at is accepted.</summary>
    private const double Slack = Numeric.Slack / 10;

    private static readonly double[] Identity = [0, 1e100];
    private static readonly double[] Free = [0, 0];

    private double[] knots = Identity;
    private double[] draws = Identity;

    public double HeaviestW { get; private set; }

    /// <summary>Takes a shared amplifier, whose cap holds even if its draw is not counted. Without one, load is draw.</summary>
    public void Use(AmplifierCurve? curve, bool counted)
    {
        (knots, draws) = curve is null ? (Identity, Identity) : counted ? (curve.Knots, curve.Draws) : (Identity, Free);
        HeaviestW = curve is null ? Identity[^1] : curve.CapW * (1 + Slack);
    }

    public double At(double loadW) => Numeric.Interpolate(knots, draws, Math.Min(loadW, knots[^1]));

    public double SlopeAt(double loadW)
    {
        var i = Math.Min(Numeric.Floor(knots, loadW), knots.Length - 2);
        return (draws[i + 1] - draws[i]) / (knots[i + 1] - knots[i]);
    }

    /// <summary>
    /// Bounds worth − draw − <paramref name="chargeW"/> over a region, and narrows it to the loads that might reach
    /// <paramref name="leastWorthW"/> and beat <paramref name="toBeatW"/>. Returns whether any are left.
    /// </summary>
    public bool Tighten(ref Region region, double leastWorthW, double chargeW, double toBeatW)
    {
        var (left, right) = (region.Left, region.Right);
        var (fromW, toW) = (region.FromW, region.ToW);
        if (leastWorthW > 0)
        {
            Cut(left, leastWorthW * (1 - Slack), ref fromW, ref toW);
            Cut(right, leastWorthW * (1 - Slack), ref fromW, ref toW);
        }

        if (fromW > toW)
        {
            return false;
        }

        // Both the ceiling and the draw are piecewise linear, so their difference peaks at a corner of one of them.
        var crossingW = !left.HasLine || !right.HasLine || left.Price <= right.Price
            ? double.NaN
            : left.LoadW + ((right.CeilingW(left.LoadW) - left.WorthW) / (left.Price - right.Price));
        var kind = fromW > region.FromW || region.Target == Target.MinimumRate ? Target.MinimumRate : Target.Corner;
        var (bestW, previousW, wasPromising) = (double.NegativeInfinity, fromW, false);
        var (loadW, drawW) = (fromW, At(fromW));
        for (var knot = Numeric.Floor(knots, fromW) + 1; ;)
        {
            var valueW = double.MinNative(left.CeilingW(loadW), right.CeilingW(loadW)) - drawW - chargeW;
            var promising = valueW > toBeatW;
            region.FromW = promising && bestW <= toBeatW ? previousW : region.FromW;
            region.ToW = promising || wasPromising ? loadW : region.ToW;
            if (valueW > bestW)
            {
                (bestW, region.TargetW, region.Target) = (valueW, loadW, kind);
            }

            if (loadW >= toW)
            {
                break;
            }

            (previousW, wasPromising) = (loadW, promising);
            var nextW = knot < knots.Length && knots[knot] < toW ? knots[knot] : toW;
            (loadW, kind) = crossingW > loadW && crossingW < nextW ? (crossingW, Target.Crossing) : (nextW, Target.Corner);
            drawW = knot < knots.Length && loadW == knots[knot] ? draws[knot++] : At(loadW);
        }

        region.BoundW = Math.Min(region.BoundW, bestW);
        return region.BoundW > toBeatW;
    }

    private static void Cut(in Point point, double leastWorthW, ref double fromW, ref double toW)
    {
        if (point.Price == 0)
        {
            toW = point.WorthW < leastWorthW ? double.NegativeInfinity : toW;
        }
        else if (point.HasLine)
        {
            var edgeW = point.LoadW + ((leastWorthW - point.WorthW) / point.Price);
            (fromW, toW) = point.Price > 0 ? (Math.Max(fromW, edgeW), toW) : (fromW, Math.Min(toW, edgeW));
        }
    }
}
