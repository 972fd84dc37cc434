using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Testbed.Campaigns.Statistics;

/// <summary>A value with a lower and an upper bound. A bound that the data cannot give is NaN.</summary>
internal readonly record struct Bounded(double Value, double Low, double High)
{
    public static Bounded Exactly(double value) => new(value, value, value);

    public static Bounded Around(double value, double u95) => new(value, value - u95, value + u95);
}

/// <summary>
/// Quantiles of a series, each bounded on either side with 95 % confidence by order statistics, whatever the distribution.
/// </summary>
/// <param name="series">In the order measured.</param>
/// <param name="clusterSize">How many neighbours share a sounding.</param>
internal sealed class Quantiles(List<float> series, int clusterSize)
{
    private const double Confidence = 0.95;
    private const int FewestBatches = 5;

    private readonly float[] sorted = Sort(series);

    public Bounded At(double share)
    {
        if (sorted.Length == 0)
        {
            return Bounded.Exactly(double.NaN);
        }

        var value = SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R7);
        var worth = Math.Max(1, (int)Math.Round(sorted.Length / DesignEffect()));
        return new Bounded(
            value,
            RankAbove(1 - share, worth) is { } fromTop ? sorted[^(int)Math.Ceiling(fromTop * sorted.Length)] : double.NaN,
            RankAbove(share, worth) is { } rank ? sorted[(int)Math.Ceiling(rank * sorted.Length) - 1] : double.NaN);
    }

    private static float[] Sort(List<float> values)
    {
        var copy = values.ToArray();
        Array.Sort(copy);
        return copy;
    }

    /// <summary>
    /// The lowest rank among independent values, as a share of them, that lies above the quantile with confidence.
    /// </summary>
    private static double? RankAbove(double share, int count)
    {
        var (low, high) = (1, count + 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Binomial.CDF(share, count, middle - 1) >= Confidence ? (low, middle) : (middle + 1, high);
        }

        return low <= count ? (double)low / count : null;
    }

    /// <summary>How many values are worth one independent one, by how unevenly the lower half falls into batches.</summary>
    private double DesignEffect()
    {
        var (size, median) = (Math.Max(clusterSize, series.Count / BatchedRatio.MostBatches), sorted[(sorted.Length - 1) / 2]);
        var shares = series.Chunk(size).Where(batch => batch.Length == size)
            .Select(batch => (double)batch.Count(value => value <= median) / size);
        return series.Count / size < FewestBatches || size == 1 ? 1 : Math.Clamp(4 * shares.Variance() * size, 1, size);
    }
}
