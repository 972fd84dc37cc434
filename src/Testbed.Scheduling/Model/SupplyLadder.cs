namespace Testbed.Scheduling.Model;

/// <summary>The levels of a measured table that are worth using: those which no stronger level matches in draw.</summary>
internal sealed class SupplyLadder
{
    private readonly double[] rf;
    private readonly double[] supply;
    private readonly PeakFinder all;
    private readonly PeakFinder hull;

    public SupplyLadder(double[] rfW, double[] supplyW)
    {
        var kept = new List<int>();
        for (var i = rfW.Length - 1; i >= 0; i--)
        {
            if (kept.Count == 0 || supplyW[i] < supplyW[kept[^1]])
            {
                kept.Add(i);
            }
        }

        kept.Reverse();
        (rf, supply) = ([.. kept.Select(i => rfW[i])], [.. kept.Select(i => supplyW[i])]);
        all = new PeakFinder(rf, supply, [.. Enumerable.Range(0, Count)]);
        hull = new PeakFinder(rf, supply, LogHull());
    }

    public int Count => rf.Length;

    /// <inheritdoc cref="LinkTable.Best"/>
    public Setting Best(double floorW, double waterW, int lowest, int highest) => lowest == 1 && highest >= Count
        ? hull.Best(floorW, waterW, 0, hull.Count - 1)
        : all.Best(floorW, waterW, lowest - 1, Math.Min(highest, Count) - 1);

    /// <summary>
    /// The lower convex hull of draw against ln(power). The rate is convex in ln(power) at any gain, so a level above the
    /// hull is never a free link's best. On a noisy table that leaves few.
    /// </summary>
    private int[] LogHull()
    {
        var corners = new List<int>();
        for (var i = 0; i < Count; i++)
        {
            while (corners.Count >= 2 && Slope(corners[^2], corners[^1]) > Slope(corners[^1], i))
            {
                corners.RemoveAt(corners.Count - 1);
            }

            corners.Add(i);
        }

        return [.. corners];
    }

    private double Slope(int from, int to) => (supply[to] - supply[from]) / Numeric.Nats((rf[to] - rf[from]) / rf[from]);
}
