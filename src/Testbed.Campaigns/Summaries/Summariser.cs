using Testbed.Campaigns.Budgets;
using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Statistics;
using Testbed.Campaigns.Store;
using Testbed.Campaigns.Verdicts;

namespace Testbed.Campaigns.Summaries;

/// <summary>Summarises a run in one pass. Of each frame it keeps four bytes, for exact quantiles.</summary>
internal sealed class Summariser
{
    private readonly RunReader reader;
    private readonly RunManifest run;
    private readonly int cycles;
    private readonly int batches;
    private readonly GroupTally whole;
    private readonly GroupTally[] points;
    private readonly DriftTally[] drift;
    private readonly BudgetTally budget;
    private readonly List<float> errors = [];
    private readonly Dictionary<string, int> causes = [];
    private readonly Dictionary<(int Repeat, string Scheme), SchemeTally> repeats = [];
    private (int Frames, int Missed) withRates;

    private Summariser(RunReader reader)
    {
        (this.reader, run) = (reader, reader.Manifest);
        cycles = Math.Max(1, (reader.Extent.Frames + run.Plan.FramesPerCycle - 1) / run.Plan.FramesPerCycle);
        batches = Math.Min(cycles, BatchedRatio.MostBatches);
        whole = new GroupTally(run, batches);
        points = run.Plan.Points.Count == 1 ? [whole] : [.. run.Plan.Points.Select(_ => new GroupTally(run, batches))];
        drift = [.. run.Radios.Select(radio => new DriftTally(radio.Name, batches))];
        budget = new BudgetTally(run.Radios);
    }

    public static RunSummary Summarise(RunReader reader)
    {
        var (summariser, round) = (new Summariser(reader), new List<Frame>());
        foreach (var frame in reader.Frames(FrameDetail.Radios))
        {
            if (round.Count > 0 && round[0].Round != frame.Round)
            {
                summariser.AddRound(round);
                round.Clear();
            }

            round.Add(frame);
        }

        summariser.AddRound(round);
        return summariser.Conclude();
    }

    private void AddRound(List<Frame> round)
    {
        foreach (var frames in round.GroupBy(frame => frame.Point))
        {
            var batch = (int)((long)(frames.First().Number / run.Plan.FramesPerCycle) * batches / cycles);
            whole.Add(frames, batch);
            if (points[frames.Key] != whole)
            {
                points[frames.Key].Add(frames, batch);
            }

            foreach (var frame in frames)
            {
                Add(frame, batch);
            }
        }
    }

    private void Add(Frame frame, int batch)
    {
        CountMissedRates(frame);
        if (frame.Cause is { } cause)
        {
            causes[cause] = causes.GetValueOrDefault(cause) + 1;
            return;
        }

        errors.Add((float)Math.Abs(frame.EeError));
        budget.Add(frame);
        for (var radio = 0; radio < frame.Radios.Count; radio++)
        {
            drift[radio].Add(frame.Radios[radio], batch);
        }

        if (run.Plan.Repeats > 1)
        {
            var key = (frame.Repeat, frame.Scheme);
            (repeats.GetValueOrDefault(key) ?? (repeats[key] = new SchemeTally(frame.Scheme, run.Radios, 1))).Add(frame, 0);
        }
    }

    private void CountMissedRates(Frame frame)
    {
        var terms = run.Plan.Points[frame.Point].Users;
        if (run.Plan.Limits.MissedRates is not null && (frame.Valid || Causes.IsOutage(frame.Cause))
            && terms.Any(user => user.MinRateBps > 0))
        {
            var missed = !frame.Valid || frame.Radios.Where((_, index) => !run.Radios[index].IsAp).Zip(terms)
                .Any(user => user.First.RateAchievedBps < user.Second.MinRateBps * (1 - run.Plan.Limits.RateTolerance));
            withRates = (withRates.Frames + 1, withRates.Missed + (missed ? 1 : 0));
        }
    }

    private RunSummary Conclude()
    {
        var evidence = new Evidence(
            reader.Extent,
            errors.Count,
            new Quantiles(errors, run.Plan.FramesPerRound),
            (double)withRates.Missed / withRates.Frames,
            [.. run.Plan.Points.Zip(points, (point, tally) => new PointSummary(point, tally.Schemes(), tally.Comparisons()))],
            [.. drift.Select(radio => radio.Summarise(run.Plan.Limits.Drift))]);
        var checks = Judge.Checks(run, evidence);
        var (verdict, reason) = Judge.Conclude(checks);
        return new RunSummary
        {
            Frames = reader.Extent.Frames,
            FramesInvalid = reader.Extent.Frames - errors.Count,
            Verdict = verdict,
            Reason = reason,
            EeErrorMedian = evidence.Errors.At(0.5).Value,
            EeErrorP95 = evidence.Errors.At(0.95).Value,
            Complete = run.Plan.IsDone(reader.Extent.Frames, reader.Extent.TimeS),
            BenchTimeS = reader.Extent.TimeS,
            Checks = checks,
            Schemes = whole.Schemes(),
            Comparisons = whole.Comparisons(),
            Points = evidence.Points,
            Repeats =
            [
                .. repeats.OrderBy(each => each.Key.Repeat).ThenBy(each => run.Plan.Schemes.ToList().IndexOf(each.Key.Scheme))
                    .Select(each => (each.Key.Repeat, Sums: each.Value.Summarise()))
                    .Select(each => new RepeatSummary(
                        each.Repeat, each.Sums.Scheme, each.Sums.EePredictedBitPerJ, each.Sums.EeAchievedBitPerJ)),
            ],
            Budget = budget.Summarise(),
            Drift = evidence.Drift,
            InvalidCauses =
                [.. causes.OrderByDescending(cause => cause.Value).Select(cause => new CauseCount(cause.Key, cause.Value))],
            Faults = CountFaults(),
            Run = run,
            Sessions = [.. reader.Sessions()],
        };
    }

    private List<FaultCount> CountFaults() =>
    [
        .. reader.Faults()
            .AggregateBy(
                fault => (fault.Device, fault.Cause),
                (FaultCount?)null,
                (sum, fault) => new FaultCount(
                    fault.Device,
                    fault.Cause,
                    (sum?.Count ?? 0) + 1,
                    (sum?.Voided ?? 0) + (fault.Voided ? 1 : 0),
                    sum?.FirstFrame ?? fault.Frame,
                    sum?.FirstMessage ?? fault.Message))
            .Select(each => each.Value!)
            .OrderByDescending(count => count.Voided)
            .ThenByDescending(count => count.Count),
    ];
}
