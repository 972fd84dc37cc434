using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Tables;

/// <summary>A table's draw with one link on, level by level, from the medians of its repeats.</summary>
internal sealed class TableCurve
{
    private const int MostLevelsToSeparate = 400;
    private const int MostPoints = 5000;

    // How much more a median of normal errors scatters than their mean.
    private const double MedianOverMean = 1.2533;

    private readonly bool isTotal;
    private readonly Polyline oneLinkW;

    /// <param name="points">Rows with a link on, none of them set aside.</param>
    /// <param name="isTotal">The levels are a shared amplifier's totals, and not each link's.</param>
    public TableCurve(IReadOnlyList<TablePoint> points, bool isTotal)
    {
        this.isTotal = isTotal;
        var groups = TablePoints.Repeats(points).Select(repeats => repeats.ToArray()).ToList();
        var medians = groups.ConvertAll(repeats => repeats[0] with
        {
            TxW = repeats.Select(point => point.TxW).Median(),
            SupplyW = repeats.Select(point => point.SupplyW).Median(),
        });
        var levels = medians.GroupBy(point => point.Level).OrderBy(level => level.Average(point => point.TxW))
            .Select(level => level.Key).ToList();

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

        var rowsAt = points.CountBy(point => point.Level).ToDictionary();
        var oneLink = fit is null
            ? medians.Zip(groups, (median, rows) => (Median: median, Rows: rows.Length)).Where(one => one.Median.Links == 1)
                .Select(one => new Knot(one.Median.TxW, one.Median.SupplyW, one.Rows))
            : levels.Select((level, index) => new Knot(
                medians.Where(point => point.Level == level).Average(point => point.TxW),
                fit.Coefficients[0] + fit.Coefficients[index + 1],
                rowsAt[level]));
        var all = oneLink.Where(knot => knot.TxW > 0).GroupBy(knot => knot.TxW).OrderBy(same => same.Key)
            .Select(same => new Knot(same.Key, Math.Max(0, same.Average(knot => knot.SupplyW)), same.Sum(knot => knot.Rows)))
            .ToList();
        var knots = all.Where((_, index) => index % (1 + (all.Count / MostPoints)) == 0).ToList();
        oneLinkW = new Polyline([.. knots.Select(knot => knot.TxW)], [.. knots.Select(knot => knot.SupplyW)]);
        var rowU95 = knots.Count > 0 ? RowU95(groups) : null;
        Points = knots.ConvertAll(knot =>
            new CurvePoint(knot.TxW, knot.SupplyW, MedianOverMean * rowU95?.At(knot.SupplyW) / Math.Sqrt(knot.Rows)));
    }

    /// <summary>They have intervals only if the table has repeats.</summary>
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

    /// <summary>
    /// The 95 % error of one row, from how repeats lie about the curve. That takes in the scatter of their output too.
    /// </summary>
    private Scatter? RowU95(List<TablePoint[]> groups)
    {
        var repeated = groups.FindAll(rows => rows.Length > 1 && At(rows[0]) is not null);
        if (repeated.Count == 0)
        {
            return null;
        }

        var coverage = StudentT.InvCDF(0, 1, repeated.Sum(rows => rows.Length - 1), 0.975);
        var errors =
            from rows in repeated
            let unbias = Math.Sqrt(rows.Length / (rows.Length - 1.0))
            from row in rows
            select (row.SupplyW, coverage * unbias * (row.SupplyW - At(row)!.Value));
        return ScatterFit.Of([.. errors]);
    }

    private sealed record Knot(double TxW, double SupplyW, int Rows);
}
