using MathNet.Numerics.Distributions;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Fitting;

/// <summary>A fit of draws in which some coefficients may be held at zero.</summary>
internal sealed class Regression
{
    private readonly double[][] rows;
    private readonly int[] free;

    private Regression(IReadOnlyList<Observation> points, double[][] rows, double[] variances, int[] free, LeastSquares fit)
    {
        (Points, this.rows, Variances, this.free, Fit) = (points, rows, variances, free, fit);
        Coefficients = new double[rows[0].Length];
        foreach (var (index, column) in free.Index())
        {
            Coefficients[column] = fit.Coefficients[index];
        }

        // Residuals larger than the noise widen the intervals, smaller ones do not narrow them, and few of them widen them too.
        var coverage = StudentT.InvCDF(0, 1, Math.Max(1, fit.DegreesOfFreedom), 0.975) / 1.96;
        Inflation = coverage * coverage * (fit.ResidualVariance > 1 ? fit.ResidualVariance : 1);
    }

    public IReadOnlyList<Observation> Points { get; }

    public double[] Variances { get; }

    public LeastSquares Fit { get; }

    public double[] Coefficients { get; }

    /// <summary>The factor on each point's variance that makes it fit for a 95 % interval.</summary>
    public double Inflation { get; }

    /// <summary>
    /// Returns null if the points cannot tell the coefficients apart. One that no point depends on is held at zero.
    /// </summary>
    public static Regression? Of(
        IReadOnlyList<Observation> points,
        Func<Observation, double[]> row,
        Func<Observation, double> variance,
        params int[] held) =>
        Of(points, [.. points.Select(row)], [.. points.Select(variance)], held);

    public bool IsFree(int column) => free.Contains(column);

    /// <summary>The factors that pick out a sum of coefficients.</summary>
    public double[] Sum(params int[] columns) => [.. Coefficients.Select((_, column) => columns.Contains(column) ? 1.0 : 0)];

    public double Value(double[] factors) => factors.Zip(Coefficients, (factor, coefficient) => factor * coefficient).Sum();

    /// <summary>What the points' scatter leaves in a weighted sum of the coefficients.</summary>
    public double Variance(double[] factors) =>
        Inflation * Fit.UnscaledVariance(Array.ConvertAll(free, column => factors[column]));

    /// <summary>How much a weighted sum of the coefficients moves for a unit change in each point.</summary>
    public double[] Influence(double[] factors) => Fit.Influence(Array.ConvertAll(free, column => factors[column]));

    /// <summary>The same fit with one more coefficient held at zero.</summary>
    public Regression Without(int column) =>
        Of(Points, rows, Variances, [column, .. Enumerable.Range(0, Coefficients.Length).Except(free)]) ?? this;

    /// <summary>The same fit with none of these draws negative.</summary>
    public Regression NotNegative(params int[] columns)
    {
        var worst = columns.MinBy(column => Coefficients[column] * rows.Max(row => row[column]));
        return Coefficients[worst] < 0 && Without(worst) is var held && held != this ? held.NotNegative(columns) : this;
    }

    private static Regression? Of(IReadOnlyList<Observation> points, double[][] rows, double[] variances, int[] held)
    {
        int[] free =
        [
            .. Enumerable.Range(0, rows[0].Length).Where(column => !held.Contains(column) && rows.Any(row => row[column] != 0)),
        ];
        var fit = free.Length == 0 ? null : LeastSquares.Fit(
            Array.ConvertAll(rows, row => Array.ConvertAll(free, column => row[column])),
            [.. points.Select(one => one.SupplyW)],
            Array.ConvertAll(variances, variance => 1 / variance));
        return fit is null ? null : new Regression(points, rows, variances, free, fit);
    }
}
