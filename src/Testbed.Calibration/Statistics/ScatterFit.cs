using Testbed.Calibration.Format;

namespace Testbed.Calibration.Statistics;

/// <summary>Finds how noise grows with the size of what is measured.</summary>
internal static class ScatterFit
{
    private const double Tiny = 1e-60;

    /// <summary>The most likely constant and proportional parts, for errors that are normal.</summary>
    public static Scatter Of(IReadOnlyList<(double Size, double Error)> points)
    {
        var largest = points.Select(point => Math.Abs(point.Size)).DefaultIfEmpty().Max();
        if (largest == 0)
        {
            return new Scatter(0, 0);
        }

        // The knee is the size at which both parts are equal. Given it, the best scale is a mean.
        return Enumerable.Range(-7, 11).Select(octave =>
        {
            var knee = largest * Math.Pow(2, octave);
            var scale = points.Average(point => point.Error * point.Error / ((knee * knee) + (point.Size * point.Size)));
            var cost = Math.Log(scale + Tiny) + points.Average(point => Math.Log((knee * knee) + (point.Size * point.Size)));
            return (Cost: cost, Scatter: new Scatter(knee * Math.Sqrt(scale), Math.Sqrt(scale)));
        }).MinBy(candidate => candidate.Cost).Scatter;
    }
}
