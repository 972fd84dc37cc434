using Testbed.Campaigns.Plans;
using Testbed.Campaigns.Statistics;
using Testbed.Campaigns.Store;
using Testbed.Campaigns.Summaries;
using Testbed.Files.Units;
using static Testbed.Campaigns.Verdicts.Wording;

namespace Testbed.Campaigns.Verdicts;

/// <summary>What the limits are held against.</summary>
/// <param name="Errors">Of the valid frames.</param>
/// <param name="MissedRates">The share of the frames with minimum rates that did not meet them.</param>
internal sealed record Evidence(
    RunExtent Extent,
    int ValidFrames,
    Quantiles Errors,
    double MissedRates,
    IReadOnlyList<PointSummary> Points,
    IReadOnlyList<RadioDrift> Drift);

/// <summary>Holds a run against its limits. A limit that lies between a value's bounds is neither kept nor broken.</summary>
internal static class Judge
{
    private const int MostReasons = 3;

    public static List<Check> Checks(RunManifest run, Evidence evidence)
    {
        var (limits, frames) = (run.Plan.Limits, evidence.Extent.Frames);
        var invalid = Bounded.Exactly((double)(frames - evidence.ValidFrames) / frames);
        Check?[] checks =
        [
            Completeness(run.Plan, evidence.Extent),
            Enough(evidence, limits),
            AtMost("invalid_frames", "The share of invalid frames", invalid, limits.InvalidFrames),
            AtMost("ee_error_median", "The median EE error", evidence.Errors.At(0.5), limits.EeErrorMedian),
            AtMost("ee_error_p95", "The 95th percentile of the EE error", evidence.Errors.At(0.95), limits.EeErrorP95),
            AtMost(
                "missed_rates",
                "The share of frames that miss a minimum rate",
                Bounded.Exactly(evidence.MissedRates),
                limits.MissedRates),
            .. evidence.Drift.Where(radio => TakesPart(run, radio.Radio)).Select(radio => AtMost(
                $"drift of {radio.Radio}", $"The drift of {radio.Radio}'s draw",
                Bounded.Around(Math.Abs(radio.Drift), radio.DriftU95), limits.Drift)),
            .. limits.Gains.SelectMany(gain => evidence.Points.Select(point => Gain(gain, point))),
            .. evidence.Points.SelectMany(point => point.Schemes.SelectMany(scheme => MeanRates(run, point.Point, scheme))),
        ];
        return [.. checks.OfType<Check>()];
    }

    public static (Verdict Verdict, string Reason) Conclude(List<Check> checks)
    {
        var verdict = checks.Max(check => check.Verdict);
        if (verdict == Verdict.Pass)
        {
            return (verdict, $"Every limit held. {checks.First(check => check.Name == "ee_error_median").Message}");
        }

        var deciding = checks.FindAll(check => check.Verdict == verdict);
        var more = deciding.Count > MostReasons ? $" So it is with {deciding.Count - MostReasons} more." : "";
        return (verdict, string.Join(' ', deciding.Take(MostReasons).Select(check => check.Message)) + more);
    }

    private static bool TakesPart(RunManifest run, string radio) =>
        run.Radios.Where(each => !each.IsAp).Select(user => user.Name).ToList().IndexOf(radio) is var user
        && (user < 0 || run.Plan.TakesPart(user));

    private static Check Completeness(RunPlan plan, RunExtent extent)
    {
        var (done, share) = (plan.IsDone(extent.Frames, extent.TimeS), plan.ShareDone(extent.Frames, extent.TimeS));
        var message = done
            ? $"The run is complete, with {extent.Frames} frames."
            : $"The run is unfinished: {Percent(share)} of it is done.";
        return new Check("complete", done ? Verdict.Pass : Verdict.Inconclusive, share, share, share, 1, message);
    }

    /// <summary>
    /// Too few frames prove nothing either way. Nor may a scheme or a sweep point pass that was never measured.
    /// </summary>
    private static Check Enough(Evidence evidence, Limits limits)
    {
        var (count, needed) = (evidence.ValidFrames, limits.ValidFrames);
        var lost = evidence.Points
            .SelectMany(point => point.Schemes.Where(scheme => scheme.Frames == scheme.FramesInvalid)
                .Select(scheme => $"{scheme.Scheme}{At(point.Point)}"))
            .FirstOrDefault();
        var (verdict, message) =
            count < needed ? (Verdict.Inconclusive, $"Too few frames are valid: {count}, where {needed} are needed.")
            : lost is not null ? (Verdict.Inconclusive, $"No frame of {lost} is valid.")
            : (Verdict.Pass, $"{count} frames are valid, where {needed} are needed.");
        return new Check("valid_frames", verdict, count, count, count, needed, message);
    }

    private static Check Gain(GainLimit limit, PointSummary point)
    {
        var found = point.Comparisons.First(pair => (pair.Scheme, pair.Over) == (limit.Scheme, limit.Over));
        var name = $"gain of {limit.Scheme} over {limit.Over}{At(point.Point)}";
        return Hold(name, $"The {name}", Bounded.Around(found.Gain, found.GainU95), limit.AtLeast, isFloor: true, Percent);
    }

    private static IEnumerable<Check> MeanRates(RunManifest run, SweepPoint point, SchemeSummary scheme)
    {
        // A frame with nothing to send carried nothing.
        var valid = scheme.Frames - scheme.FramesInvalid;
        var served = (double)valid / (valid + scheme.Outages);
        var users = scheme.Radios.Where((_, index) => !run.Radios[index].IsAp);
        foreach (var (user, terms, limitBps) in users.Zip(point.Users, run.Plan.Limits.MeanRatesBps))
        {
            if (terms.TakesPart && limitBps > 0)
            {
                var name = $"mean rate of {user.Radio} under {scheme.Scheme}{At(point)}";
                var rate = Bounded.Around(served * user.RateAchievedBps, served * user.RateSamplingU95Bps);
                yield return Hold(name, $"The {name}", rate, limitBps, isFloor: true, bps => Dimension.Rate.Format(bps));
            }
        }
    }

    private static string At(SweepPoint point) => point.Label.Length == 0 ? "" : $" at {point.Label}";

    private static Check? AtMost(string name, string subject, Bounded found, double? limit) =>
        limit is { } most ? Hold(name, subject, found, most, isFloor: false, Percent) : null;

    private static Check Hold(string name, string subject, Bounded found, double limit, bool isFloor, Func<double, string> show)
    {
        // A share such as 10 in 100 must keep a limit of 10 %, however the two were rounded.
        var slack = 1e-12 * Math.Abs(limit);
        var (kept, broken) = isFloor
            ? (found.Low >= limit - slack, found.High < limit - slack)
            : (found.High <= limit + slack, found.Low > limit + slack);
        var bounds = found.Low == found.High || double.IsNaN(found.Low + found.High)
            ? ""
            : $" ({show(found.Low)} to {show(found.High)})";
        var (keeping, breaking) = isFloor ? ("at or above", "under") : ("within", "over");
        var message = double.IsNaN(found.Value) ? $"{subject} is not known, for lack of frames."
            : kept || broken
                ? $"{subject} is {show(found.Value)}{bounds}, {(kept ? keeping : breaking)} the limit of {show(limit)}."
            : $"{subject} is {show(found.Value)}{bounds}, and too uncertain to hold against the limit of {show(limit)}.";
        var verdict = kept ? Verdict.Pass : broken ? Verdict.Fail : Verdict.Inconclusive;
        return new Check(name, verdict, found.Value, found.Low, found.High, limit, message);
    }
}
