using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Fitting;

/// <summary>
/// Carries every known error of the points through a fit. An estimate is a weighted sum of the points, so this is exact.
/// </summary>
/// <param name="driftU">The relative standard uncertainty that removing drift left.</param>
internal sealed class Propagation(IReadOnlyList<MatchedRail> rails, double driftU)
{
    public ErrorBudget Budget(Regression fit, double[] factors)
    {
        var (budget, influence) = (new ErrorBudget(), fit.Influence(factors));
        double Effect(Func<Observation, double> change) => fit.Points.Select((one, i) => influence[i] * change(one)).Sum();

        // Points that read the same are rounded the same, so their rounding does not average out.
        double RoundingVariance(Func<Observation, double> reading, Func<Observation, double> change, double step) =>
            fit.Points.Index()
                .GroupBy(pair => reading(pair.Item), pair => influence[pair.Index] * change(pair.Item))
                .Sum(alike => Math.Pow(step * alike.Sum(), 2) / 12);

        budget.AddRandom("scatter", fit.Variance(factors));
        budget.AddRandom("drift", Math.Pow(driftU * Effect(one => one.SupplyW), 2));
        foreach (var (index, (rail, accuracy, anchor, zeroUsA)) in rails.Index())
        {
            var (perScale, perAmp) = (Effect(one => one.Rails[index].PowerW), Effect(one => one.Rails[index].BusV));
            foreach (var (source, limit) in rail.ScaleLimits)
            {
                budget.AddSystematic(source, limit * perScale);
            }

            budget.AddSystematic("current zero", rail.ZeroLimitA * perAmp);
            budget.AddSystematic("voltage zero", rail.BusZeroLimitV * Effect(one => one.Rails[index].CurrentA));
            foreach (var (range, zeroU) in zeroUsA.Index())
            {
                var onRange = Effect(one => one.Rails[index].Range == range ? one.Rails[index].BusV : 0);
                budget.AddRandom("range matching", Math.Pow(zeroU * (onRange - (range == anchor ? perAmp : 0)), 2));
            }

            budget.AddRandom(
                "resolution",
                RoundingVariance(one => one.Rails[index].CurrentA, one => one.Rails[index].BusV, accuracy.CurrentStepA));
            budget.AddRandom(
                "resolution",
                RoundingVariance(one => one.Rails[index].BusV, one => one.Rails[index].CurrentA, accuracy.BusStepV));
        }

        return budget;
    }

    /// <param name="free">The fit with nothing held at zero, which says how well the coefficient is known.</param>
    /// <param name="held">The fit that keeps draws from being negative, which gives its value.</param>
    public Estimate Estimate(Regression free, Regression held, int column)
    {
        var budget = Budget(free, free.Sum(column));
        var standbyW = held.Fit.Residuals.Where((_, i) => held.Points[i].IsStandby).ToArray();
        if (column == Shape.Static && standbyW.Length > 0)
        {
            // A supply sags with its current, so links do not quite add up, and their points pull the static draw from its
            // reading.
            var noise = held.Variances.Where((_, i) => held.Points[i].IsStandby).Average() / standbyW.Length;
            budget.AddSystematic("links not adding up", Math.Sqrt(3 * Math.Max(0, Math.Pow(standbyW.Average(), 2) - noise)));
        }

        return budget.ToEstimate(held.Coefficients[column]);
    }
}
