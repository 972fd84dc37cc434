using System.Numerics;

namespace Testbed.Scheduling.Model;

/// <summary>
/// Finds the level with the most water × ln(1 + power / floor) − draw in a table of any shape. A step of slope σ from power
/// a to b surely gains if water ≥ σ·(floor + b), and surely loses if water ≤ σ·(floor + a). A binary tree holds the
/// extremes of those terms, so whole runs of steps are passed over and only local peaks cost a logarithm.
/// </summary>
internal sealed class PeakFinder
{
    private readonly (double RfW, double SupplyW, int Rung)[] levels;
    private readonly Steps[] tree;
    private readonly int leaves;

    /// <param name="indices">The levels to choose among. Power and draw both rise along them.</param>
    public PeakFinder(double[] rfW, double[] supplyW, int[] indices)
    {
        levels = [.. indices.Select(i => (rfW[i], supplyW[i], i + 1))];
        leaves = (int)BitOperations.RoundUpToPowerOf2((uint)Count);
        tree = new Steps[2 * leaves];
        for (var i = 0; i < leaves && Count > 1; i++)
        {
            var step = Math.Min(i, Count - 2);
            var (from, to) = (levels[step], levels[step + 1]);
            var slope = (to.SupplyW - from.SupplyW) / (to.RfW - from.RfW);
            tree[leaves + i] = new Steps(slope, slope * from.RfW, slope, slope * to.RfW);
        }

        for (var node = leaves - 1; node > 0; node--)
        {
            var (a, b) = (tree[2 * node], tree[(2 * node) + 1]);
            tree[node] = new Steps(
                Math.Min(a.LeastSlope, b.LeastSlope), Math.Min(a.LeastW, b.LeastW),
                Math.Max(a.MostSlope, b.MostSlope), Math.Max(a.MostW, b.MostW));
        }
    }

    public int Count => levels.Length;

    public Setting Best(double floorW, double waterW, int first, int last)
    {
        var (best, bestW, mayBePeak) = (default(Setting), double.NegativeInfinity, true);
        var height = BitOperations.TrailingZeroCount(first | leaves);
        for (var at = first; at < last;)
        {
            ref readonly var steps = ref tree[(leaves + at) >> height];
            var gains = waterW >= (steps.MostSlope * floorW) + steps.MostW;
            var loses = !gains && waterW <= (steps.LeastSlope * floorW) + steps.LeastW;
            if (!gains && !loses && height > 0)
            {
                height--;
                continue;
            }

            if (!gains && mayBePeak)
            {
                var setting = At(at, floorW);
                var worthW = (waterW * setting.Nats) - setting.LoadW;
                (best, bestW) = worthW > bestW ? (setting, worthW) : (best, bestW);
            }

            mayBePeak = !loses;
            at += 1 << height;
            height = BitOperations.TrailingZeroCount(at);
        }

        if (!mayBePeak)
        {
            return best;
        }

        var top = At(last, floorW);
        return (waterW * top.Nats) - top.LoadW <= bestW ? best : top;
    }

    private Setting At(int i, double floorW) =>
        new(levels[i].RfW, levels[i].SupplyW, Numeric.Nats(levels[i].RfW / floorW), levels[i].Rung);

    private readonly record struct Steps(double LeastSlope, double LeastW, double MostSlope, double MostW);
}
