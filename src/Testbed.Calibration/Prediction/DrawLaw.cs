using Testbed.Calibration.Statistics;
using Testbed.Files;

namespace Testbed.Calibration.Prediction;

/// <summary>A radio's draw as a function of its RF output, from the numbers in its calibration and nothing else.</summary>
internal sealed class DrawLaw
{
    private readonly Polyline? curve;
    private readonly double perRfW;

    /// <param name="source">What an error calls the calibration.</param>
    public DrawLaw(RadioCalibration radio, DrawModel model, int links, string source)
    {
        double Need(Estimate? estimate, string field) => estimate?.Value ?? throw new InputException(
            $"{source}: {radio.Name} has no {field}, which a run needs. Calibrate it on the bench, or write in a value.");

        (Model, IsShared) = (model, radio.SharedAmplifier);
        IdleW = radio.Role == RadioRole.Ap ? radio.PIdleW?.Value ?? 0 : Need(radio.PIdleW, "p_idle_w");
        var onlySumIsKnown = links == 1 && radio is { PStaW: null, PDynW: null };
        if (model == DrawModel.Linear && (radio.Model == DrawModel.Curve || radio.LinePDynW is not null || onlySumIsKnown))
        {
            DynamicW = onlySumIsKnown ? 0 : Need(radio.LinePDynW ?? radio.PDynW, "p_dyn_w");
            var fixedW = Need(radio.PFixedW, "p_fixed_w");
            StaticW = fixedW >= 0 ? Math.Max(0, fixedW - IdleW - DynamicW) : throw new InputException(
                $"{source}: {radio.Name}'s p_fixed_w is negative, so its straight line cannot be used. Use its curve.");
        }
        else if (model == DrawModel.Curve && (IsShared || links == 1 || radio.PStaW is not null))
        {
            // What cannot be told from the amplifier's draw is in the curve already.
            (StaticW, DynamicW) = (radio.PStaW?.Value ?? 0, radio.PDynW?.Value ?? 0);
        }
        else
        {
            (StaticW, DynamicW) = (Need(radio.PStaW, "p_sta_w"), Need(radio.PDynW, "p_dyn_w"));
        }

        perRfW = 1 / radio.PaEfficiency?.Value ?? 0;
        if (model == DrawModel.Curve)
        {
            curve = radio.Curve.Count == 0
                ? throw new InputException($"{source}: {radio.Name} has no curve. Use the linear model, or calibrate again.")
                : new Polyline(
                    [0, .. radio.Curve.Select(point => point.RfW)],
                    [0, .. radio.Curve.Select(point => Math.Max(0, point.SupplyW - IdleW - StaticW - DynamicW))]);
        }
    }

    public DrawModel Model { get; }

    public bool IsShared { get; }

    public double IdleW { get; }

    public double StaticW { get; }

    public double DynamicW { get; }

    /// <summary>The draw of one amplifier.</summary>
    public double AmplifierW(double rfW) => curve?.At(rfW) ?? (rfW * perRfW);

    /// <summary>The whole draw of a radio that is awake.</summary>
    /// <param name="outputsW">Each link's RF output, 0 being off.</param>
    public double AwakeW(ReadOnlySpan<double> outputsW)
    {
        var (drawW, totalW) = (IdleW + StaticW, 0.0);
        foreach (var rfW in outputsW)
        {
            drawW += rfW > 0 ? DynamicW + (IsShared ? 0 : AmplifierW(rfW)) : 0;
            totalW += rfW;
        }

        return drawW + (IsShared ? AmplifierW(totalW) : 0);
    }
}
