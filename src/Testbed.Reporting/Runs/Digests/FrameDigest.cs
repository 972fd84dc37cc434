using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Store;

namespace Testbed.Reporting.Runs.Digests;

/// <summary>Every frame of a run, boiled down to what plots can show. One pass finds the axes, and a second fills them.</summary>
internal sealed class FrameDigest
{
    public const int Listed = 10;

    private const int MostBins = 100;

    private readonly PriorityQueue<Frame, double> worst = new();
    private readonly List<Frame> firstInvalid = [];

    public FrameDigest(RunReader reader)
    {
        var (plan, extent, errors) = (reader.Manifest.Plan, reader.Extent, new Extent());
        foreach (var frame in reader.Frames().Where(frame => frame.Valid))
        {
            Ee.Add(frame.EePredictedBitPerJ);
            Ee.Add(frame.EeAchievedBitPerJ);
            errors.Add(frame.EeError);
        }

        // A bin holds whole cycles, so that every sweep point weighs alike in each.
        var cycles = Math.Max(1, (extent.Frames + plan.FramesPerCycle - 1) / plan.FramesPerCycle);
        FramesPerBin = (cycles + MostBins - 1) / MostBins * plan.FramesPerCycle;
        var bins = (extent.Frames + FramesPerBin - 1) / FramesPerBin;
        Bins = plan.Schemes.ToDictionary(scheme => scheme, _ => Enumerable.Range(0, bins).Select(_ => new TimeBin()).ToArray());
        InvalidBinS = extent.TimeS / Math.Clamp(extent.Frames, 1, MostBins);
        Agreement =
            new Cloud(frame => (Ee.Share(frame.EePredictedBitPerJ, Ee.IsWide), Ee.Share(frame.EeAchievedBitPerJ, Ee.IsWide)));
        Errors = new Cloud(frame => (frame.TimeS / extent.TimeS, errors.Share(frame.EeError)));
        foreach (var frame in reader.Frames())
        {
            (frame.Valid ? AddValid : (Action<Frame>)AddInvalid)(frame);
        }
    }

    /// <summary>Of the valid frames, predicted and achieved alike.</summary>
    public Extent Ee { get; } = new();

    /// <summary>For achieved against predicted EE.</summary>
    public Cloud Agreement { get; }

    /// <summary>For the error against time.</summary>
    public Cloud Errors { get; }

    public int FramesPerBin { get; }

    /// <summary>By scheme.</summary>
    public IReadOnlyDictionary<string, TimeBin[]> Bins { get; }

    public double InvalidBinS { get; }

    /// <summary>How many invalid frames ended in each stretch of <see cref="InvalidBinS"/>.</summary>
    public int[] Invalid { get; } = new int[MostBins];

    public IReadOnlyList<Frame> FirstInvalid => firstInvalid;

    /// <summary>The valid frames with the largest errors, the largest first.</summary>
    public IEnumerable<Frame> Worst => worst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);

    private void AddValid(Frame frame)
    {
        Agreement.Add(frame);
        Errors.Add(frame);
        Bins[frame.Scheme][frame.Number / FramesPerBin].Add(frame);
        worst.Enqueue(frame, Math.Abs(frame.EeError));
        if (worst.Count > Listed)
        {
            worst.Dequeue();
        }
    }

    private void AddInvalid(Frame frame)
    {
        Invalid[Math.Clamp((int)Math.Ceiling(frame.TimeS / InvalidBinS) - 1, 0, MostBins - 1)]++;
        if (firstInvalid.Count < Listed)
        {
            firstInvalid.Add(frame);
        }
    }
}
