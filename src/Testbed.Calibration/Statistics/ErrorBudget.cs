using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Testbed.Calibration.Statistics;

/// <summary>The independent errors of one quantity, each in that quantity's unit.</summary>
internal sealed class ErrorBudget
{
    private const int Draws = 4096;

    // Every source of error gets the same evenly spread draws in an order of its own: a Latin hypercube that never changes.
    private static readonly ConcurrentDictionary<int, double[]> Rectangles = [];
    private static readonly double[] Bell = [.. Rectangle(-1).Select(draw => Normal.InvCDF(0, 1, (draw + 1) / 2))];

    private readonly List<double> limits = [];
    private readonly Dictionary<string, double> variances = [];
    private double normalVariance;

    /// <summary>The part that would differ if the measurement were repeated with the same instruments.</summary>
    public double RandomU95 => 1.96 * Math.Sqrt(normalVariance);

    public Spread Spread =>
        limits.Aggregate(Spread.Normal(Math.Sqrt(normalVariance)), (sum, limit) => sum + Spread.Rectangular(limit));

    /// <summary>An error that stays the same, anywhere within a limit.</summary>
    public void AddSystematic(string source, double limit)
    {
        limits.Add(limit);
        Tally(source, limit * limit / 3);
    }

    /// <summary>An error that is normal, and new each time.</summary>
    public void AddRandom(string source, double variance)
    {
        normalVariance += variance;
        Tally(source, variance);
    }

    /// <summary>
    /// By Monte Carlo (GUM Supplement 1), since one rectangular term often dominates, and twice the deviation is then too wide.
    /// </summary>
    public double U95()
    {
        var sigma = Math.Sqrt(normalVariance);
        var sums = Array.ConvertAll(Bell, draw => sigma * draw);
        foreach (var (index, limit) in limits.Index())
        {
            var draws = Rectangle(index);
            for (var i = 0; i < Draws; i++)
            {
                sums[i] += limit * draws[i];
            }
        }

        return ArrayStatistics.QuantileInplace(Array.ConvertAll(sums, Math.Abs), 0.95);
    }

    /// <summary>The estimate of a quantity that cannot be negative.</summary>
    public Estimate ToEstimate(double value)
    {
        var u95 = U95();
        return new Estimate(Math.Max(0, value), u95)
        {
            BelowResolution = value < u95,
            RandomU95 = RandomU95,
            Budget = variances.OrderByDescending(term => term.Value)
                .ToDictionary(term => term.Key, term => Math.Sqrt(term.Value)),
        };
    }

    private static double[] Rectangle(int index) => Rectangles.GetOrAdd(index, static index =>
    {
        var draws = Enumerable.Range(0, Draws).Select(i => ((2.0 * i) + 1 - Draws) / Draws).ToArray();
        Seeded.Random(index).Shuffle(draws);
        return draws;
    });

    private void Tally(string source, double variance)
    {
        if (variance > 1e-30)
        {
            variances[source] = variances.GetValueOrDefault(source) + variance;
        }
    }
}
