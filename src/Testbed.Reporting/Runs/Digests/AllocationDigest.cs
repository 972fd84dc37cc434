using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Store;

namespace Testbed.Reporting.Runs.Digests;

/// <summary>Which links a run used: in one round, and on the whole.</summary>
internal sealed class AllocationDigest
{
    private const int MostFramesRead = 4000;

    private readonly Dictionary<string, (int Frames, int[] On)> uses = [];
    private readonly int links;

    public AllocationDigest(RunReader reader)
    {
        var plan = reader.Manifest.Plan;
        links = reader.Manifest.Radios.Where(radio => !radio.IsAp).Sum(user => user.Links);
        Every = Math.Max(1, (reader.Extent.Frames + MostFramesRead - 1) / MostFramesRead);
        foreach (var frame in reader.Frames(FrameDetail.Everything, Every).Where(frame => frame.Valid))
        {
            var (frames, on) = uses.TryGetValue(frame.Scheme, out var known) ? known : (0, new int[links]);
            foreach (var link in frame.Links)
            {
                on[link.Link]++;
            }

            uses[frame.Scheme] = (frames + 1, on);
        }

        Example = FindExample(reader, plan.Points.Count / 2);
    }

    /// <summary>One frame in this many was read for <see cref="ShareOn"/>.</summary>
    public int Every { get; }

    /// <summary>The valid frames of one sounding at one sweep point: the first that has the most schemes.</summary>
    public IReadOnlyList<Frame> Example { get; }

    /// <summary>For each link of the bench, or null if no valid frame of the scheme was read.</summary>
    public double[]? ShareOn(string scheme) =>
        uses.TryGetValue(scheme, out var use) ? Array.ConvertAll(use.On, on => (double)on / use.Frames) : null;

    private static List<Frame> FindExample(RunReader reader, int point)
    {
        var (plan, best, current) = (reader.Manifest.Plan, new List<Frame>(), new List<Frame>());
        var frames = reader.Frames(FrameDetail.Everything).Take(MostFramesRead + plan.FramesPerCycle);
        foreach (var frame in frames.Where(frame => frame.Valid && frame.Point == point))
        {
            current = current is [var first, ..] && first.Round == frame.Round ? [.. current, frame] : [frame];
            best = current.Count > best.Count ? current : best;
            if (best.Count == plan.Schemes.Count)
            {
                break;
            }
        }

        return best;
    }
}
