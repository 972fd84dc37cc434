using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Testbed.Calibration.Statistics;

/// <summary>A weighted linear regression by Householder QR, on columns scaled to unit length.</summary>
internal sealed class LeastSquares
{
    private const double SmallestPivot = 1e-11;

    private readonly Matrix<double> solver;

    // These matrices are small, and threads would cost more than they save.
    static LeastSquares() => Control.UseSingleThread();

    private LeastSquares(Matrix<double> design, Vector<double> values, Vector<double> roots, Matrix<double> weightedSolver)
    {
        solver = weightedSolver.MapIndexed((_, row, value) => value * roots[row]);
        var coefficients = solver * values;

        // One step of refinement wins back the digits that an ill-conditioned design loses.
        coefficients += solver * (values - (design * coefficients));
        var residuals = values - (design * coefficients);
        (Coefficients, Residuals) = (coefficients.ToArray(), residuals.ToArray());
        SumOfSquares = Math.Pow(residuals.PointwiseMultiply(roots).L2Norm(), 2);
        Leverages = design.PointwiseMultiply(solver.Transpose()).RowSums().ToArray();
        UnscaledCovariance = weightedSolver.TransposeAndMultiply(weightedSolver);
    }

    public double[] Coefficients { get; }

    /// <summary>Each value less its fit, unweighted.</summary>
    public double[] Residuals { get; }

    /// <summary>The share that each value has in its own fit, from 0 to 1.</summary>
    public double[] Leverages { get; }

    /// <summary>Of the weighted residuals. With weights of one over each variance, this is chi-squared.</summary>
    public double SumOfSquares { get; }

    public int DegreesOfFreedom => Residuals.Length - Coefficients.Length;

    /// <summary>NaN if there are no more points than coefficients.</summary>
    public double ResidualVariance => DegreesOfFreedom > 0 ? SumOfSquares / DegreesOfFreedom : double.NaN;

    /// <summary>The coefficients' covariance if each weight is one over its value's variance.</summary>
    public Matrix<double> UnscaledCovariance { get; }

    /// <summary>Returns null if the points cannot tell the coefficients apart.</summary>
    /// <param name="rows">For each value, the factor of each coefficient.</param>
    /// <param name="weights">In proportion to one over each value's variance. By default they are equal.</param>
    public static LeastSquares? Fit(
        IReadOnlyList<double[]> rows, IReadOnlyList<double> values, IReadOnlyList<double>? weights = null)
    {
        if (rows.Count == 0 || rows.Count < rows[0].Length)
        {
            return null;
        }

        var design = Matrix<double>.Build.DenseOfRowArrays(rows);
        var roots = Vector<double>.Build.Dense(rows.Count, row => Math.Sqrt(weights?[row] ?? 1));
        var weighted = design.MapIndexed((row, _, value) => value * roots[row]);
        var lengths = weighted.ColumnNorms(2);
        if (lengths.Exists(length => !(length > 0)))
        {
            return null;
        }

        var qr = weighted.MapIndexed((_, column, value) => value / lengths[column]).QR(QRMethod.Thin);
        if (qr.R.Diagonal().AbsoluteMinimum() < SmallestPivot)
        {
            return null;
        }

        var solver = qr.R.Inverse().TransposeAndMultiply(qr.Q).MapIndexed((column, _, value) => value / lengths[column]);
        return new LeastSquares(design, Vector<double>.Build.DenseOfEnumerable(values), roots, solver);
    }

    /// <summary>The standard deviation of a coefficient, judged from the residuals.</summary>
    public double StandardError(int index) => Math.Sqrt(ResidualVariance * UnscaledCovariance[index, index]);

    /// <summary>The variance of a weighted sum of the coefficients, before scaling by <see cref="ResidualVariance"/>.</summary>
    public double UnscaledVariance(double[] factors)
    {
        var vector = Vector<double>.Build.Dense(factors);
        return vector * (UnscaledCovariance * vector);
    }

    /// <summary>How much a weighted sum of the coefficients moves for a unit change in each value.</summary>
    public double[] Influence(double[] factors) => solver.TransposeThisAndMultiply(Vector<double>.Build.Dense(factors)).ToArray();
}
