using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Statistics;

namespace Testbed.Campaigns.Summaries;

/// <summary>One radio's measured draw against its calibration.</summary>
internal sealed class DriftTally(string radio, int batches)
{
    private const double UsualThreshold = 0.02;
    private const int FewestBatches = 3;

    private readonly BatchedRatio scheduled = new(batches);
    private readonly BatchedRatio sounded = new(batches);

    public void Add(RadioFrame frame, int batch)
    {
        if (frame.Links > 0)
        {
            scheduled.Add(batch, frame.PowerMeasuredW, frame.PowerPredictedW);
        }

        if (double.IsFinite(frame.SoundingDrift))
        {
            sounded.Add(batch, 1 + frame.SoundingDrift, 1);
        }
    }

    public RadioDrift Summarise(double? threshold)
    {
        var ratio = scheduled.FilledBatches >= Math.Min(FewestBatches, sounded.FilledBatches) ? scheduled : sounded;
        return new RadioDrift(
            radio, ratio.Value - 1, ratio.U95, Math.Abs(ratio.Value - 1) - ratio.U95 > (threshold ?? UsualThreshold));
    }
}
