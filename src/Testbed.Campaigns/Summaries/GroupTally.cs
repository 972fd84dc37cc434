using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Store;

namespace Testbed.Campaigns.Summaries;

/// <summary>The schemes and their comparisons, at one sweep point or over all of them.</summary>
internal sealed class GroupTally(RunManifest run, int batches)
{
    private readonly OrderedDictionary<string, SchemeTally> schemes =
        new(run.Plan.Schemes.Select(scheme => KeyValuePair.Create(scheme, new SchemeTally(scheme, run.Radios, batches))));

    private readonly PairTally[] pairs =
    [
        .. run.Plan.Schemes.Skip(1).Select(other => (Scheme: run.Plan.Schemes[0], Over: other))
            .Union(run.Plan.Limits.Gains.Select(gain => (gain.Scheme, gain.Over)))
            .Select(pair => new PairTally(pair.Scheme, pair.Over, run.Radios.Count, batches)),
    ];

    /// <param name="frames">Those of one sweep point in one round.</param>
    public void Add(IEnumerable<Frame> frames, int batch)
    {
        var valid = new List<Frame>();
        foreach (var frame in frames)
        {
            schemes[frame.Scheme].Add(frame, batch);
            if (frame.Valid)
            {
                valid.Add(frame);
            }
        }

        foreach (var pair in pairs)
        {
            pair.Add(valid, batch);
        }
    }

    public List<SchemeSummary> Schemes() => [.. schemes.Values.Select(scheme => scheme.Summarise())];

    public List<Comparison> Comparisons() => [.. pairs.Select(pair => pair.Summarise())];
}
