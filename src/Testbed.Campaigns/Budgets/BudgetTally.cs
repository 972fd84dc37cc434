using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Store;
using static Testbed.Campaigns.Verdicts.Wording;

namespace Testbed.Campaigns.Budgets;

/// <summary>Adds valid frames up to a run's budget.</summary>
internal sealed class BudgetTally(IReadOnlyList<RadioInfo> radios)
{
    /// <summary>A part that moves frames by less than this is not worth naming.</summary>
    public const double LeastSize = 0.0025;

    // Rates are summed with their weights, which may differ from frame to frame.
    private readonly RadioFrame[] sums = [.. radios.Select(_ => new RadioFrame { Weight = 1 })];
    private readonly (double Power, double Draw)[] sizes = new (double, double)[radios.Count];
    private double channelSize;
    private double emulatedW;
    private int frames;

    public void Add(Frame frame)
    {
        var (parts, channel) = (Budget.Of(frame), 0.0);
        for (var i = 0; i < parts.Length; i++)
        {
            channel += parts[i].Channel;
            sizes[i].Power += Math.Abs(parts[i][BudgetCause.AppliedPower]) / frame.EePlannedBitPerJ;
            sizes[i].Draw += Math.Abs(parts[i].Draw) / frame.EePlannedBitPerJ;
            sums[i] = Plus(sums[i], frame.Radios[i]);
        }

        channelSize += Math.Abs(channel) / frame.EePlannedBitPerJ;
        (emulatedW, frames) = (emulatedW + frame.PowerEmulatedW, frames + 1);
    }

    public RunBudget Summarise()
    {
        var totals = Budget.Of(sums, emulatedW);
        List<BudgetPart> parts =
        [
            new(BudgetCause.Channel, null, totals.Sum(radio => radio.Channel), 0, channelSize / frames),
            .. radios.Index().Where(radio => !radio.Item.IsAp).Select(user => new BudgetPart(
                BudgetCause.AppliedPower,
                user.Item.Name,
                totals[user.Index][BudgetCause.AppliedPower],
                totals[user.Index].ReportedPower,
                sizes[user.Index].Power / frames)),
            .. radios.Select(
                (radio, i) => new BudgetPart(BudgetCause.Draw, radio.Name, totals[i].Draw, 0, sizes[i].Draw / frames)),
        ];

        // A cause that is spread over many radios can outweigh any single part.
        var leading = parts.GroupBy(part => part.Cause).MaxBy(cause => cause.Sum(part => part.MeanSize))!;
        var main = leading.Sum(part => part.MeanSize) >= LeastSize ? leading.MaxBy(part => part.MeanSize) : null;
        return new RunBudget(
            Ee(radio => radio.RatePlannedBps, radio => radio.PowerPlannedW),
            Ee(radio => radio.RatePredictedBps, radio => radio.PowerPredictedW),
            Ee(radio => radio.RateAchievedBps, radio => radio.PowerMeasuredW),
            frames == 0 ? [] : parts,
            main,
            frames == 0 ? "There is no valid frame to explain."
            : main is null ? $"No cause moves a frame's EE by more than {Percent(LeastSize)} on average."
            : Describe(main, leading.Sum(part => part.MeanSize)));
    }

    private static string Describe(BudgetPart main, double causeSize)
    {
        var cause = main.Cause switch
        {
            BudgetCause.Channel => "the channel: it changed after sounding, or the sounding was noisy",
            BudgetCause.AppliedPower when Math.Abs(main.ReportedBitPerJ) >= Math.Abs(main.EeBitPerJ) / 2 =>
                $"applied power: {main.Radio} reports other powers than were commanded",
            BudgetCause.AppliedPower => $"applied power: by its draw, {main.Radio} sends less than it reports",
            _ => $"draw: {main.Radio} draws {(main.EeBitPerJ < 0 ? "more" : "less")} than its model says",
        };
        var others = causeSize > 1.25 * main.MeanSize ? $", and by {Percent(causeSize)} with the other radios" : "";
        return $"The largest cause of error is {cause}. That moves a frame's EE by {Percent(main.MeanSize)} on average{others}.";
    }

    private static RadioFrame Plus(RadioFrame sum, RadioFrame radio) => sum with
    {
        RatePlannedBps = sum.RatePlannedBps + (radio.Weight * radio.RatePlannedBps),
        RatePredictedBps = sum.RatePredictedBps + (radio.Weight * radio.RatePredictedBps),
        RateAchievedBps = sum.RateAchievedBps + (radio.Weight * radio.RateAchievedBps),
        OutputRateBps = sum.OutputRateBps + (radio.Weight * radio.OutputRateBps),
        PowerPlannedW = sum.PowerPlannedW + radio.PowerPlannedW,
        PowerPredictedW = sum.PowerPredictedW + radio.PowerPredictedW,
        PowerMeasuredW = sum.PowerMeasuredW + radio.PowerMeasuredW,
        OutputPowerW = sum.OutputPowerW + radio.OutputPowerW,
    };

    private double Ee(Func<RadioFrame, double> rate, Func<RadioFrame, double> draw) =>
        sums.Sum(rate) / (sums.Sum(draw) + emulatedW);
}
