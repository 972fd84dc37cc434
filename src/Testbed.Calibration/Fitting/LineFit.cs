using Testbed.Benches;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Fitting;

/// <summary>The straight line through a radio's screened observations, and whether it will do.</summary>
internal sealed class LineFit
{
    private readonly BenchRadio radio;
    private readonly Propagation propagation;
    private readonly Regression free;
    private readonly Regression held;
    private readonly Estimate? efficiency;

    public LineFit(BenchRadio radio, Screening screening, Propagation propagation, Outputs outputs)
    {
        (this.radio, this.propagation) = (radio, propagation);
        var (points, row) = (screening.Curve.Points, Shape.Line(radio).Row);
        var first = Regression.Of(points, row, one => one.Variance(screening.Noise));
        HasOnePower = first is null;

        // An error in a setting's output is the same at each of its points, so it counts once for them all.
        var repeats = points.SelectMany(one => one.Outputs.Take(1)).CountBy(output => output).ToDictionary();
        var slope = first?.Coefficients[Shape.Slope] ?? 0;
        double Variance(Observation one) =>
            one.Variance(screening.Noise)
                + (one.Outputs is [var output, ..] ? repeats[output] * Math.Pow(slope * one.RfW * output.RelativeU, 2) : 0);
        free = Regression.Of(points, row, Variance, HasOnePower ? [Shape.Slope] : [])!;

        held = free.NotNegative(Shape.Static, Shape.Dynamic, Shape.Slope);
        if (held.IsFree(Shape.Slope))
        {
            var budget = propagation.Budget(free, free.Sum(Shape.Slope));
            budget.AddRandom("RF output", Math.Pow(outputs.ScaleU * slope, 2));
            efficiency = Efficiency(budget.ToEstimate(held.Coefficients[Shape.Slope]));
            held = efficiency is null ? free.Without(Shape.Slope).NotNegative(Shape.Static, Shape.Dynamic) : held;
        }

        var curve = screening.Curve.Fit;
        double Place(Observation one) =>
            one.Outputs.Length == 0 ? one.Sample.Links : radio.HasSharedAmplifier ? one.RfW : one.Outputs[0].RfW;
        var errors = points.Index().Where(pair => !pair.Item.Sample.Asleep).GroupBy(pair => Place(pair.Item))
            .Select(alike => alike.Sum(pair => held.Fit.Residuals[pair.Index]) / alike.Sum(pair => pair.Item.SupplyW));
        var noise = Math.Max(1, curve.ResidualVariance);
        var dof = held.Fit.DegreesOfFreedom - curve.DegreesOfFreedom;
        LackOfFit = LackOfFit.Test(held.Fit.SumOfSquares - curve.SumOfSquares, dof, noise, curve.DegreesOfFreedom, errors);
    }

    public LackOfFit? LackOfFit { get; }

    /// <summary>Whether the radio has a single setting, so that its amplifier cannot be told from the rest of a link.</summary>
    public bool HasOnePower { get; }

    public Regression Fit => held;

    /// <summary>The calibration of a radio that follows the line.</summary>
    public RadioCalibration ToCalibration()
    {
        const string OnePower =
            "there is only one power setting, so the amplifier's draw cannot be told from the rest of a link's.";
        var unknown = new Dictionary<string, string>();
        Estimate? Unknown(string field, string reason)
        {
            unknown[field] = reason;
            return null;
        }

        return new RadioCalibration
        {
            Name = radio.Name,
            Role = radio.IsAp ? RadioRole.Ap : RadioRole.User,
            Model = DrawModel.Linear,
            PIdleW = radio.IsAp ? new Estimate(0) : propagation.Estimate(free, held, Shape.Idle),
            PStaW = propagation.Estimate(free, held, Shape.Static),
            PDynW = HasOnePower ? Unknown("p_dyn_w", OnePower) : propagation.Estimate(free, held, Shape.Dynamic),
            PaEfficiency = efficiency ?? Unknown(
                "pa_efficiency",
                radio.IsAp ? "an access point does not transmit."
                : HasOnePower ? OnePower
                : "the draw does not rise measurably with RF output."),
            PFixedW = HasOnePower ? Unknown("p_fixed_w", OnePower) : FixedDraw(),
            Unknown = unknown,
        };
    }

    /// <summary>One over a slope, if its interval stays well clear of zero.</summary>
    private static Estimate? Efficiency(Estimate slope) => slope.Value > 2 * slope.U95 ? slope.Inverse() : null;

    private Estimate FixedDraw() => propagation.Budget(free, free.Sum(Shape.Idle, Shape.Static, Shape.Dynamic))
        .ToEstimate(held.Coefficients[..Shape.Slope].Sum(drawW => Math.Max(0, drawW)));
}
