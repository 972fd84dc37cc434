using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Statistics;

namespace Testbed.Campaigns.Summaries;

/// <summary>Compares two schemes on the soundings that they shared, so that the channel's luck cancels.</summary>
internal sealed class PairTally(string scheme, string over, int radios, int batches)
{
    private readonly Side first = new(radios, batches);
    private readonly Side second = new(radios, batches);
    private int pairs;

    /// <param name="frames">The valid frames of one sweep point in one round.</param>
    public void Add(List<Frame> frames, int batch)
    {
        if (frames.Find(frame => frame.Scheme == scheme) is { } own && frames.Find(frame => frame.Scheme == over) is { } other)
        {
            first.Add(own, batch);
            second.Add(other, batch);
            pairs++;
        }
    }

    public Comparison Summarise()
    {
        // A monitor's error cancels only as far as its radio has the same share of the draw under both schemes.
        var (ratio, a, b) = (first.Achieved.Value / second.Achieved.Value, first.Shares(), second.Shares());
        var monitorsU95 = Math.Max(first.MonitorU95(), second.MonitorU95())
            * Math.Sqrt(a.Zip(b, (x, y) => (x - y) * (x - y)).Sum());
        var u95 = ratio * double.Hypot(first.Achieved.RelativeU95Over(second.Achieved), monitorsU95);
        return new Comparison(scheme, over, pairs, ratio - 1, u95, (first.Predicted.Value / second.Predicted.Value) - 1);
    }

    private sealed class Side(int radios, int batches)
    {
        private readonly double[] drawsW = new double[radios];
        private double monitorsU95W;

        public BatchedRatio Achieved { get; } = new(batches);

        public BatchedRatio Predicted { get; } = new(1);

        public void Add(Frame frame, int batch)
        {
            Achieved.Add(batch, frame.RateAchievedBps, frame.PowerMeasuredW + frame.PowerEmulatedW);
            Predicted.Add(0, frame.RatePredictedBps, frame.PowerPredictedW + frame.PowerEmulatedW);
            monitorsU95W += frame.PowerMeasuredU95W;
            for (var radio = 0; radio < frame.Radios.Count; radio++)
            {
                drawsW[radio] += frame.Radios[radio].PowerMeasuredW;
            }
        }

        public double[] Shares() => Array.ConvertAll(drawsW, drawW => drawW / Achieved.Denominator);

        /// <summary>The relative error of one radio's monitors, if all are alike.</summary>
        public double MonitorU95() => monitorsU95W / Math.Sqrt(drawsW.Sum(drawW => drawW * drawW));
    }
}
