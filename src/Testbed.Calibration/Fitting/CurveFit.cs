using Testbed.Benches;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Fitting;

/// <summary>A user's measured curve, and the fixed draws that go with it.</summary>
internal sealed class CurveFit(BenchRadio radio, Screening screening, Propagation propagation)
{
    private const int KnotsToExtend = 12;

    private readonly Regression free = screening.Curve;
    private readonly Regression held = screening.Curve.NotNegative(Shape.Static, Shape.Dynamic);
    private readonly double[] knots = screening.Shape.Knots;

    public Regression Fit => held;

    public CurvePoint[] Points() =>
    [
        .. knots.Select((rfW, knot) =>
        {
            var factors = free.Sum(Shape.Idle, Shape.Static, Shape.FirstKnot + knot);
            return new CurvePoint(rfW, Math.Max(0, held.Value(factors)), propagation.Budget(free, factors).Spread.U95);
        }),
    ];

    /// <summary>Turns the straight line's calibration into the curve's.</summary>
    public RadioCalibration Replace(RadioCalibration line)
    {
        var isShared = Shape.IsShared(radio, free.Points);
        var (measured, inferred) = isShared ? (Shape.Dynamic, "p_sta_w") : (Shape.Static, "p_dyn_w");
        var own = free.IsFree(measured) ? propagation.Estimate(free, held, measured) : null;
        var standing = own is null ? null : AtZeroOutput(less: isShared ? Shape.Dynamic : null);
        var unknown = new Dictionary<string, string>(line.Unknown);
        foreach (var field in own is null ? ["p_sta_w", "p_dyn_w"] : standing is null ? new[] { inferred } : [])
        {
            unknown.TryAdd(
                field, "there are too few power settings to tell it from the amplifier's draw. The curve holds their sum.");
        }

        return line with
        {
            Model = DrawModel.Curve,
            PIdleW = propagation.Estimate(free, held, Shape.Idle),
            PStaW = isShared ? standing : own,
            PDynW = isShared ? own : standing,
            LinePDynW = line.PDynW,
            Unknown = unknown,
            Notes = standing is null
                ? []
                : [$"The amplifier's own standing draw, found by extending the curve to zero output, is counted in {inferred}."],
        };
    }

    /// <summary>
    /// What is left of the lowest knots at zero output, along a + b·√p + c·p, which suits both straight and class B amplifiers.
    /// </summary>
    /// <param name="less">A coefficient that the knots include, and the result is not to.</param>
    private Estimate? AtZeroOutput(int? less)
    {
        var lowest = knots.Take(KnotsToExtend).ToArray();
        double[] drawsW = [.. lowest.Select((_, knot) => held.Coefficients[Shape.FirstKnot + knot])];
        var rows = Array.ConvertAll(lowest, rfW => new[] { 1, Math.Sqrt(rfW), rfW });
        if (lowest.Length < 4 || LeastSquares.Fit(rows, drawsW) is not { } extension)
        {
            return null;
        }

        var factors = less is { } column ? Array.ConvertAll(free.Sum(column), factor => -factor) : free.Sum();
        var lessW = -held.Value(factors);
        extension.Influence([1, 0, 0]).CopyTo(factors, Shape.FirstKnot);
        var budget = propagation.Budget(free, factors);
        budget.AddRandom("extension to zero output", Math.Pow(extension.StandardError(0), 2));

        // No amplifier draws less than nothing, at any setting.
        return budget.ToEstimate(Math.Min(held.Value(factors), held.Coefficients[Shape.FirstKnot..].Min() - lessW));
    }
}
