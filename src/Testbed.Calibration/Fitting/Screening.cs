using System.Diagnostics.CodeAnalysis;
using Testbed.Benches;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;
using static System.FormattableString;

namespace Testbed.Calibration.Fitting;

/// <summary>Readies a radio's observations for fitting: finds their noise, sets outliers aside, and removes drift.</summary>
internal sealed class Screening
{
    private const double OutlierSigmas = 6, LeastOutlier = 0.005, MostOutliers = 0.1, SmallStep = 0.02;

    private readonly BenchRadio radio;
    private readonly IReadOnlyList<Observation> all;
    private readonly Dictionary<Observation, double[]> driftTerms;

    public Screening(BenchRadio radio, IReadOnlyList<Observation> all)
    {
        (this.radio, this.all) = (radio, all);

        // Drift is a share of the draw: a parabola in time that ends at zero, and a step for each interruption.
        var (startS, endS) = (all[0].Sample.AtS!.Value, all[^1].Sample.AtS!.Value);
        var sessions = all.GroupBy(one => one.Session).SkipLast(1).Where(session => session.Count() >= 8)
            .Select(session => session.Key).ToArray();
        driftTerms = all.ToDictionary(one => one, double[] (one) =>
        {
            var before = (endS - one.Sample.AtS!.Value) / (endS - startS);
            return [before, before * before, .. sessions.Select(session => one.Session == session ? 1.0 : 0)];
        });

        var standby = all.Any(one => one.Sample.Links > 1) ? all.Where(one => one.IsStandby).ToArray() : [];
        Array.ForEach(standby, one => one.SetAside = "not judged yet");
        Noise = new Scatter(all.Max(one => Math.Abs(one.SupplyW)) / 1e4, 1e-3);
        Regression drifting;
        do
        {
            Refit();
            for (var round = 0; round < 2; round++)
            {
                Noise = ScatterFit.Of([.. Errors(FitWithDrift()).Select(error => (error.Point.SupplyW, error.ErrorW))]);
            }

            drifting = FitWithDrift();
        }
        while (SetAsideWorst(drifting));

        RemoveDrift(drifting);
        Refit();
        Admit(standby, Curve);
        Refit();
    }

    public Scatter Noise { get; }

    public Shape Shape { get; private set; }

    /// <summary>The fit of <see cref="Shape"/> to the screened observations.</summary>
    public Regression Curve { get; private set; }

    public int Outliers { get; private set; }

    /// <summary>How much the draw rose from start to end, as a fraction.</summary>
    public double Drift { get; private set; }

    /// <summary>The relative standard uncertainty that removing it leaves in every draw.</summary>
    public double DriftU { get; private set; }

    /// <summary>Each residual, scaled up for the pull that the point has on its own fit.</summary>
    private static IEnumerable<(Observation Point, double ErrorW, double Sigmas)> Errors(Regression fit) =>
        from index in Enumerable.Range(0, fit.Points.Count)
        where fit.Fit.Leverages[index] < 0.99
        let errorW = fit.Fit.Residuals[index] / Math.Sqrt(1 - fit.Fit.Leverages[index])
        select (fit.Points[index], errorW, errorW / Math.Sqrt(fit.Variances[index]));

    /// <summary>Fits the curve to the points that are in use now.</summary>
    [MemberNotNull(nameof(Shape), nameof(Curve))]
    private void Refit()
    {
        Shape = Shape.Curve(radio, all);
        Curve = Fit(Shape.Row)
            ?? throw new InvalidOperationException($"The sweep left a point of {radio.Name}'s curve unmeasured.");
    }

    /// <summary>Drift is a share of the curve's draws: measured ones would carry their own noise into it.</summary>
    private Regression FitWithDrift() => Fit(one =>
    {
        var row = Shape.Row(one);
        var expectedW = Curve.Value(row);
        return [.. row, .. driftTerms[one].Select(term => term * expectedW)];
    }) ?? Curve;

    /// <summary>With very few settings, a shared amplifier's curve takes in the dynamic draw.</summary>
    private Regression? Fit(Func<Observation, double[]> row)
    {
        var points = all.Where(one => one.IsFitted).ToArray();
        double Variance(Observation one) => one.Variance(Noise);
        return Regression.Of(points, row, Variance) ?? Regression.Of(points, row, Variance, Shape.Dynamic);
    }

    private bool SetAsideWorst(Regression fit)
    {
        var errors = Errors(fit).ToArray();
        var sigma = Robust.Sigma(errors.Select(error => error.Sigmas));
        static double LeastW(Observation one) =>
            Math.Max(LeastOutlier * Math.Abs(one.SupplyW), 2 * OutlierSigmas * Math.Sqrt(one.StepVariance));
        var suspects = Array.FindAll(
            errors, error => Math.Abs(error.Sigmas) > OutlierSigmas * sigma && Math.Abs(error.ErrorW) > LeastW(error.Point));
        if (suspects.Length == 0 || Outliers >= MostOutliers * all.Count)
        {
            return false;
        }

        var (point, errorW, sigmas) = suspects.MaxBy(error => Math.Abs(error.Sigmas));
        Outliers++;
        point.SetAside = Invariant($"{1e3 * errorW:+0.0##;-0.0##} mW from the other points, ")
            + Invariant($"which is {Math.Min(999, Math.Abs(sigmas) / sigma):F0} standard deviations");
        return true;
    }

    /// <summary>
    /// Takes in the points with no link on, unless the first link switches on more than the others do, such as an oscillator.
    /// </summary>
    private void Admit(Observation[] standby, Regression fit)
    {
        var smallW = SmallStep * fit.Points.Where(one => one.Sample.Links > 0).Min(one => one.SupplyW);
        foreach (var one in standby)
        {
            var row = Shape.Row(one);
            var (errorW, variance) = (one.SupplyW - fit.Value(row), one.Variance(Noise) + fit.Variance(row));
            one.SetAside = Math.Abs(errorW) <= Math.Max(smallW, OutlierSigmas * Math.Sqrt(variance))
                ? null
                : Invariant($"{1e3 * errorW:+0.0##;-0.0##} mW from the other points: ")
                    + "what the first link switches on is counted in p_sta_w";
        }
    }

    private void RemoveDrift(Regression fit)
    {
        var first = Shape.FirstKnot + Shape.Knots.Length;
        double[] Factors(double[] terms) => [.. new double[first], .. terms.Take(fit.Coefficients.Length - first)];
        foreach (var one in all)
        {
            one.SupplyW /= 1 + Math.Clamp(fit.Value(Factors(driftTerms[one])), -0.5, 0.5);
        }

        double[] typical = [.. driftTerms[all[0]].Select((_, term) => all.Average(one => driftTerms[one][term]))];
        Drift = -fit.Value(Factors(driftTerms[all[0]]));
        DriftU = Math.Sqrt(fit.Variance(Factors(typical)));
    }
}
