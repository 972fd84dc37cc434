using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Prediction;

/// <summary>
/// The uncertainty of a predicted and a measured draw, as fractions of the draw. EE is a rate over that draw, so its relative
/// interval is this and the rate's together.
/// </summary>
/// <param name="Monitors">Systematic errors. Prediction and measurement share them, and no number of frames shrinks them.</param>
/// <param name="Model">The prediction's own error. No number of frames shrinks it.</param>
/// <param name="Noise">The measurement's own error, which averages out over frames.</param>
internal readonly record struct PowerBudget(Spread Monitors, Spread Model, Spread Noise)
{
    /// <param name="rateU">The relative standard uncertainty of the predicted rate.</param>
    public double PredictedU95(double rateU = 0) => (Monitors + Model + Spread.Normal(rateU)).U95;

    /// <param name="rateU">The relative standard uncertainty of the achieved rate.</param>
    public double AchievedU95(double rateU = 0) => (Monitors + Noise + Spread.Normal(rateU)).U95;
}
