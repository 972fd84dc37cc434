using MathNet.Numerics.Statistics;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Tables;

/// <summary>A table's draw with one link on, level by level, from the medians of its repeats.</summary>
internal sealed class TableCurve
{
    private const int MostLevelsToSeparate = 400;
    private const int MostPoints = 5000;

    private readonly bool isTotal;
    private readonly Polyline oneLinkW;

    /// <param name="points">Rows with a link on, none of them set aside.</param>
    /// <param name="isTotal">The levels are a shared amplifier's totals, and not each link's.</param>
    public TableCurve(IReadOnlyList<TablePoint> points, bool isTotal)
    {
        var medians = TablePoints.Repeats(points)
            .Select(repeats => repeats.First() with
            {
                TxW = repeats.Select(point => point.TxW).Median(),
                SupplyW =
                repeats.Select(point => point.SupplyW).Median()
            })
            .ToList();
        var levels = medians.GroupBy(point => point.Level).OrderBy(level => level.Average(point => point.TxW)).Select(level =>
            level.Key).ToList();

        // Separate amplifiers: draw = base + links × f(level). Shared: draw = links × dynamic + f(level). The first term needs
        // several counts.
        double[] Terms(TablePoint point) =>
            [isTotal ? point.Links : 1, .. levels.Select(level => level != point.Level ? 0.0 : isTotal ? 1 : point.Links)];
        var fit = levels.Count <= MostLevelsToSeparate && medians.Count > levels.Count
            ? LeastSquares.Fit(medians.ConvertAll(Terms), medians.ConvertAll(point => point.SupplyW))
            : null;
        if (fit is { DegreesOfFreedom: > 0 })
        {
            Estimate Term(int index) => TableLine.Sum(fit, [.. fit.Coefficients.Select((_, at) => at == index ? 1.0 : 0)]);
            (BaseW, PerLinkW) = isTotal ? (Term(1), Term(0)) : (Term(0), Term(1));
        }

        var oneLink = fit is null
            ? medians.Where(point => point.Links == 1).Select(point => (point.TxW, point.SupplyW))
            : levels.Select((level, index) => (
                TxW: medians.Where(point => point.Level == level).Average(point => point.TxW),
                SupplyW: fit.Coefficients[0] + fit.Coefficients[index + 1]));
        List<CurvePoint> all = [.. oneLink.Where(point => point.TxW > 0).GroupBy(point => point.TxW).OrderBy(same => same.Key)
            .Select(same => new CurvePoint(same.Key, Math.Max(0, same.Average(point => point.SupplyW))))];
        Points = [.. all.Where((_, index) => index % (1 + (all.Count / MostPoints)) == 0)];
        this.isTotal = isTotal;
        oneLinkW = new Polyline([.. Points.Select(point => point.RfW)], [.. Points.Select(point => point.SupplyW)]);
    }

    public IReadOnlyList<CurvePoint> Points { get; }

    /// <summary>The idle and static draw together. A shared amplifier's draw at its lowest output is part of it.</summary>
    public Estimate? BaseW { get; }

    /// <summary>What a link adds. Its own amplifier's draw at the lowest output is part of it.</summary>
    public Estimate? PerLinkW { get; }

    /// <summary>The draw that it gives for a row. Null for several links, unless the rows show what more links add.</summary>
    public double? At(TablePoint point)
    {
        var drawW = oneLinkW.At(point.TxW);
        return point.Links == 1 ? drawW : drawW + ((point.Links - 1) * (isTotal ? PerLinkW?.Value : drawW - BaseW?.Value));
    }
}
