using MathNet.Numerics.Distributions;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Tables;

/// <summary>The paper's straight line through a table's rows, with only those terms that the rows can tell apart.</summary>
internal sealed class TableLine
{
    private readonly IReadOnlyList<TablePoint> points;

    private TableLine(IReadOnlyList<TablePoint> points, bool isTotal)
    {
        (this.points, IsTotal) = (points, isTotal);
        HasCounts = points.DistinctBy(point => point.Links).Count() > 1;
        HasPowers = points.DistinctBy(point => point.Level).Count() > 1;
        Fit = FitWith(Terms);
    }

    /// <summary>Whether the table's RF column is for all links together.</summary>
    public bool IsTotal { get; }

    public bool HasCounts { get; }

    public bool HasPowers { get; }

    /// <summary>
    /// The constant, then the draw for a link if <see cref="HasCounts"/>, then for a watt of RF if <see cref="HasPowers"/>.
    /// </summary>
    public LeastSquares? Fit { get; }

    /// <param name="isTotal">
    /// Null if the header does not say. The column is then for each link, unless a total fits ten times better.
    /// </param>
    public static TableLine Through(IReadOnlyList<TablePoint> points, bool? isTotal)
    {
        var line = new TableLine(points, isTotal ?? false);
        return
            isTotal is null
            && line is { HasCounts: true, HasPowers: true }
            && new TableLine(points, true) is var total
            && 10 * total.Fit?.SumOfSquares < line.Fit?.SumOfSquares
            ? total
            : line;
    }

    /// <summary>A weighted sum of a fit's coefficients, with its interval from the residuals.</summary>
    public static Estimate Sum(LeastSquares fit, params double[] factors) =>
        new(
            fit.Coefficients.Zip(factors, (coefficient, factor) => coefficient * factor).Sum(),
            StudentT.InvCDF(0, 1, fit.DegreesOfFreedom, 0.975)
                * Math.Sqrt(Math.Max(0, fit.ResidualVariance * fit.UnscaledVariance(factors))));

    public double RfW(TablePoint point) => IsTotal ? point.TxW : point.Links * point.TxW;

    public double At(TablePoint point) => Fit!.Coefficients.Zip(Terms(point), (coefficient, term) => coefficient * term).Sum();

    public Estimate Sum(double constant, double perLink, double perWatt) => Sum(Fit!, Present(constant, perLink, perWatt));

    /// <summary>Against the scatter of repeats or, where there are none, against a curve with a square-root term.</summary>
    public LackOfFit? Test()
    {
        var repeats = TablePoints.Repeats(points).Select(group => group.Select(point => (point.SupplyW, At(point)))).ToList();
        if (points.Count - repeats.Count >= Math.Max(2, repeats.Count / 4))
        {
            return LackOfFit.Test(repeats, Fit!.Coefficients.Length);
        }

        var curve = FitWith(point => [.. Terms(point), (IsTotal ? 1 : point.Links) * Math.Sqrt(point.TxW)]);
        return curve is null
            ? null
            : LackOfFit.Test(
                Fit!.SumOfSquares - curve.SumOfSquares,
                1,
                curve.ResidualVariance,
                curve.DegreesOfFreedom,
                points.Select(point => 1 - (At(point) / point.SupplyW)));
    }

    private double[] Terms(TablePoint point) => Present(1, point.Links, RfW(point));

    private double[] Present(double constant, double perLink, double perWatt) =>
        [constant, .. HasCounts ? [perLink] : Array.Empty<double>(), .. HasPowers ? [perWatt] : Array.Empty<double>()];

    private LeastSquares? FitWith(Func<TablePoint, double[]> terms) =>
        LeastSquares.Fit([.. points.Select(terms)], [.. points.Select(point => point.SupplyW)]) is { DegreesOfFreedom: > 0 } fit
            ? fit
            : null;
}
