namespace Testbed.Scheduling.Search;

/// <summary>Which price to try next. Any price is sound; a good one only saves work.</summary>
internal static class NextPrice
{
    /// <summary>Looks for a region's missing end: near by at first, and then at the extreme.</summary>
    public static double Outwards(in Region region)
    {
        var factor = region.Splits switch { <= 1 => 1.1, 2 => 2, 3 => 16, _ => double.PositiveInfinity };
        if (region.Right.IsKnown)
        {
            return region.Right.Price > 0 ? region.Right.Price * factor : region.Right.Price < 0 ? 0 : double.PositiveInfinity;
        }

        return region.Left.Price > 0 ? region.Left.Price / factor : double.NegativeInfinity;
    }

    /// <summary>
    /// Aims at the load where the bound is reached. Every other try is the chord's slope, which always gains ground.
    /// </summary>
    public static double Between(in Region region, LoadCost cost, double leastWorthW)
    {
        var (left, right) = (region.Left, region.Right);
        if (region.Splits % 2 == 0)
        {
            // While the same links are filling, load is linear in 1 / price and rate in ln(price), so these hit exactly.
            var aim = region.Target switch
            {
                Target.Crossing => cost.SlopeAt(region.TargetW),
                Target.MinimumRate =>
                    left.Price * Math.Pow(right.Price / left.Price, (leastWorthW - left.WorthW) / (right.WorthW - left.WorthW)),
                _ => 1 / double.Lerp(1 / left.Price, 1 / right.Price, (region.TargetW - left.LoadW) / region.WidthW),
            };
            if (aim < left.Price && aim > right.Price)
            {
                return aim;
            }
        }

        return region.ChordSlope;
    }

    /// <summary>Where to start in each half of a region that was branched on.</summary>
    public static double AfterBranch(in Region region) =>
        region.WidthW > 0 && double.IsFinite(region.ChordSlope) ? region.ChordSlope
        : region.Left.HasLine ? region.Left.Price
        : region.Right.HasLine ? region.Right.Price
        : 0;
}
