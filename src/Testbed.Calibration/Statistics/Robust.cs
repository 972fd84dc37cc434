using MathNet.Numerics.Statistics;

namespace Testbed.Calibration.Statistics;

/// <summary>Statistics that a few wild values do not move.</summary>
internal static class Robust
{
    private const double MedianToSigma = 1.4826;

    /// <summary>The standard deviation of errors whose mean is zero, from their median size.</summary>
    public static double Sigma(IEnumerable<double> errors) => MedianToSigma * errors.Select(Math.Abs).DefaultIfEmpty().Median();
}
