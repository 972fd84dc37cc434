using Testbed.Campaigns.Frames;

namespace Testbed.Reporting.Runs.Digests;

/// <summary>One scheme's valid frames in a stretch of a run. Without any, its values are NaN.</summary>
internal sealed class TimeBin
{
    private (double RateBps, double PowerW) predicted;
    private (double RateBps, double PowerW) achieved;
    private (double SumS, int Frames) time;

    public double TimeS => time.SumS / time.Frames;

    public double EePredictedBitPerJ => predicted.RateBps / predicted.PowerW;

    public double EeAchievedBitPerJ => achieved.RateBps / achieved.PowerW;

    /// <summary>Of single frames' achieved EE.</summary>
    public Extent Spread { get; } = new();

    public void Add(Frame frame)
    {
        predicted = (predicted.RateBps + frame.RatePredictedBps, predicted.PowerW + frame.PowerPredictedW + frame.PowerEmulatedW);
        achieved = (achieved.RateBps + frame.RateAchievedBps, achieved.PowerW + frame.PowerMeasuredW + frame.PowerEmulatedW);
        time = (time.SumS + frame.TimeS, time.Frames + 1);
        Spread.Add(frame.EeAchievedBitPerJ);
    }
}
