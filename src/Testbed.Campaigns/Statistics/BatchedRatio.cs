using MathNet.Numerics.Distributions;

namespace Testbed.Campaigns.Statistics;

/// <summary>
/// A ratio of two sums, such as bits over joules. Its interval comes from the scatter between a few long batches of consecutive
/// rounds, which stays honest when neighbouring rounds are alike, and needs no more memory for a longer run.
/// </summary>
internal sealed class BatchedRatio(int batches)
{
    public const int MostBatches = 30;

    private static readonly double[] Factors =
        [.. Enumerable.Range(1, MostBatches - 1).Select(freedom => StudentT.InvCDF(0, 1, freedom, 0.975))];

    private readonly double[] numerators = new double[batches];
    private readonly double[] denominators = new double[batches];

    public double Numerator => numerators.Sum();

    public double Denominator => denominators.Sum();

    /// <summary>NaN while nothing has been added.</summary>
    public double Value => Numerator / Denominator;

    public int FilledBatches => denominators.Count(sum => sum > 0);

    /// <summary>Half the width of the 95 % interval. NaN with fewer than two batches.</summary>
    public double U95 => Interval(Residuals());

    /// <summary>The same for this ratio over another of the same rounds, relative to that quotient.</summary>
    public double RelativeU95Over(BatchedRatio other)
    {
        var (own, others) = (Value, other.Value);
        return Interval(Residuals().Zip(other.Residuals(), (a, b) => (a / own) - (b / others)));
    }

    public void Add(int batch, double numerator, double denominator)
    {
        numerators[batch] += numerator;
        denominators[batch] += denominator;
    }

    private IEnumerable<double> Residuals()
    {
        var (value, total) = (Value, Denominator);
        return numerators.Zip(denominators, (numerator, denominator) => (numerator - (value * denominator)) / total);
    }

    private double Interval(IEnumerable<double> residuals) => FilledBatches is >= 2 and var count
        ? Factors[count - 2] * Math.Sqrt(residuals.Sum(residual => residual * residual) * count / (count - 1))
        : double.NaN;
}
