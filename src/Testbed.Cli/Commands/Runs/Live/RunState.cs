using System.Collections.Immutable;
using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Running;
using Testbed.Campaigns.Store;

namespace Testbed.Cli.Commands.Runs.Live;

/// <summary>A scheme's sums over the valid frames of this session.</summary>
internal readonly record struct SchemeTotals(
    int Frames, double PredictedBps, double PredictedW, double AchievedBps, double MeasuredW)
{
    public double EePredictedBitPerJ => PredictedBps / PredictedW;

    public double EeAchievedBitPerJ => AchievedBps / MeasuredW;

    public SchemeTotals Plus(Frame frame) => new(
        Frames + 1,
        PredictedBps + frame.RatePredictedBps,
        PredictedW + frame.PowerPredictedW + frame.PowerEmulatedW,
        AchievedBps + frame.RateAchievedBps,
        MeasuredW + frame.PowerMeasuredW + frame.PowerEmulatedW);
}

/// <summary>How a run stands. It never changes, so one thread can draw it while the loop makes the next.</summary>
internal sealed record RunState
{
    private const string Measuring = "Measuring";
    private const int RecentFaults = 3;

    public string Activity { get; private init; } = "Opening the bench";

    /// <summary>Of the activity, from 0 to 1.</summary>
    public double ShareDone { get; private init; }

    /// <summary>Null before the frames begin.</summary>
    public RunManifest? Run { get; private init; }

    public int Frames { get; private init; }

    /// <summary>In this session.</summary>
    public int FramesInvalid { get; private init; }

    public int Faults { get; private init; }

    public ImmutableList<FaultRecord> LastFaults { get; private init; } = [];

    public Frame? LastFrame { get; private init; }

    public ImmutableDictionary<string, SchemeTotals> Schemes { get; private init; } =
        ImmutableDictionary<string, SchemeTotals>.Empty;

    /// <summary>When the activity was first heard of, and how far it had come.</summary>
    private (TimeSpan At, double Share) Start { get; init; }

    private TimeSpan UpdatedAt { get; init; }

    /// <summary>At the activity's pace so far, or null until there is one.</summary>
    public TimeSpan? TimeLeft(TimeSpan now)
    {
        var leftS =
            ((UpdatedAt - Start.At).TotalSeconds * (1 - ShareDone) / (ShareDone - Start.Share)) - (now - UpdatedAt).TotalSeconds;
        return ShareDone > Start.Share && leftS < TimeSpan.MaxValue.TotalSeconds / 2
            ? TimeSpan.FromSeconds(Math.Max(0, leftS))
            : null;
    }

    public RunState After(RunEvent news, TimeSpan now) => news switch
    {
        RunEvent.Preparing step => At(step.Activity, step.ShareDone, now),
        RunEvent.Started start => At(Measuring, start.ShareDone, now) with { Run = start.Manifest, Frames = start.FramesDone },
        RunEvent.Measured { Frame: var frame } measured => At(Measuring, measured.ShareDone, now) with
        {
            Frames = frame.Number + 1,
            FramesInvalid = FramesInvalid + (frame.Valid ? 0 : 1),
            Faults = Faults + measured.Faults.Count,
            LastFaults = measured.Faults.Count == 0 ? LastFaults : [.. LastFaults.Concat(measured.Faults).TakeLast(RecentFaults)],
            LastFrame = frame,
            Schemes = frame.Valid ? Schemes.SetItem(frame.Scheme, Schemes.GetValueOrDefault(frame.Scheme).Plus(frame)) : Schemes,
        },
        _ => this,
    };

    private RunState At(string activity, double share, TimeSpan now) => this with
    {
        Activity = activity,
        ShareDone = share,
        UpdatedAt = now,
        Start = activity == Activity ? Start : (now, share),
    };
}
