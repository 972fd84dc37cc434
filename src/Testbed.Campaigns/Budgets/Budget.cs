using Testbed.Campaigns.Frames;

namespace Testbed.Campaigns.Budgets;

/// <summary>What can move the achieved EE away from the planned one.</summary>
internal enum BudgetCause
{
    /// <summary>The SNR was not what the sounding promised: the channel moved, or the sounding was noisy.</summary>
    Channel,

    /// <summary>A transmitter applied other powers than were commanded.</summary>
    AppliedPower,

    /// <summary>A radio drew other than its model says.</summary>
    Draw,
}

/// <summary>One radio's effect on the EE, in bit/J.</summary>
/// <param name="ReportedPower">
/// From powers that it reported as other than commanded. These add up to predicted minus planned.
/// </param>
/// <param name="UnreportedPower">From output that fell short without its saying so.</param>
internal readonly record struct RadioBudget(double Channel, double ReportedPower, double UnreportedPower, double Draw)
{
    public double this[BudgetCause cause] => cause switch
    {
        BudgetCause.Channel => Channel,
        BudgetCause.AppliedPower => ReportedPower + UnreportedPower,
        _ => Draw,
    };
}

/// <summary>
/// Splits an EE error exactly, by R'/P' − R/P = (ΔR − ΔP·R/P) / P'. That is linear in each radio's ΔR and ΔP, so it holds for
/// one frame's rates and draws and for a run's bits and joules alike.
/// </summary>
internal static class Budget
{
    /// <summary>
    /// One for each radio of a valid frame. All parts add up to achieved minus planned EE, and without
    /// <see cref="RadioBudget.ReportedPower"/> to achieved minus predicted.
    /// </summary>
    public static RadioBudget[] Of(Frame frame) => Of(frame.Radios, frame.PowerEmulatedW);

    public static RadioBudget[] Of(IReadOnlyList<RadioFrame> radios, double emulatedW)
    {
        var (plannedBps, predictedBps, plannedW, predictedW, measuredW) = (0.0, 0.0, emulatedW, emulatedW, emulatedW);
        foreach (var radio in radios)
        {
            plannedBps += radio.Weight * radio.RatePlannedBps;
            predictedBps += radio.Weight * radio.RatePredictedBps;
            plannedW += radio.PowerPlannedW;
            predictedW += radio.PowerPredictedW;
            measuredW += radio.PowerMeasuredW;
        }

        var (planned, predicted) = (plannedBps / plannedW, predictedBps / predictedW);
        return
        [
            .. radios.Select(r => new RadioBudget(
                r.Weight * (r.RateAchievedBps - r.RatePredictedBps - r.OutputRateBps) / measuredW,
                ((r.Weight * (r.RatePredictedBps - r.RatePlannedBps)) - (planned * (r.PowerPredictedW - r.PowerPlannedW)))
                    / predictedW,
                ((r.Weight * r.OutputRateBps) - (predicted * r.OutputPowerW)) / measuredW,
                predicted * (r.PowerPredictedW + r.OutputPowerW - r.PowerMeasuredW) / measuredW)),
        ];
    }
}
