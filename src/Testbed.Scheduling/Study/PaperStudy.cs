namespace Testbed.Scheduling.Study;

/// <summary>The paper's Monte Carlo study. Every point of every figure is taken over the same drops.</summary>
internal static class PaperStudy
{
    public const int MaxDrops = 1_000_000;

    /// <summary>Batches are summed in order, and their size is fixed, so the number of threads changes no digit.</summary>
    private const int BatchDrops = 100;

    private static readonly Scheme[] Schemes = Enum.GetValues<Scheme>();
    private static readonly double[] MaxPowersDbm = [.. Enumerable.Range(-2, 11).Select(step => 5.0 * step)];
    private static readonly double[] ApStaticsW = [0, 0.01, 0.03, 0.1, 0.3, 1, 2, 5, 10, 30, 100, 300, 1e3, 3e3, 1e4, 1e5];

    /// <param name="done">Told, from any thread, how many more drops are finished.</param>
    public static StudyResult Run(int drops, long seed, ParallelOptions options, Action<int>? done = null)
    {
        var batches = new StudyResult[(drops + BatchDrops - 1) / BatchDrops];
        Parallel.For(0, batches.Length, options, batch =>
        {
            batches[batch] = RunBatch(seed, batch * BatchDrops, Math.Min(BatchDrops, drops - (batch * BatchDrops)));
            done?.Invoke(batches[batch].Drops);
        });
        return batches.Aggregate((a, b) =>
            new StudyResult(
                a.Drops + b.Drops, seed, Add(a.EeBitPerJ, b.EeBitPerJ), Add(a.RateBps, b.RateBps), Add(a.Users, b.Users)));
    }

    private static StudyResult RunBatch(long seed, int first, int drops)
    {
        var ee = Empty("p_max_dbm", MaxPowersDbm, SchemeNames.All);
        var rate = Empty("p_max_dbm", MaxPowersDbm, SchemeNames.All);
        var users = Empty("ap_p_sta_w", ApStaticsW, ["users"]);
        var (scheduler, schedule) = (new Scheduler(), new Schedule());
        for (var drop = first; drop < first + drops; drop++)
        {
            var cell = new PaperCell(seed, drop);
            for (var row = 0; row < MaxPowersDbm.Length; row++)
            {
                var problem = cell.ToProblem(maxPowerDbm: MaxPowersDbm[row]);
                for (var s = 0; s < Schemes.Length; s++)
                {
                    scheduler.Solve(problem, Schemes[s], schedule);
                    ee.Rows[row][s] = ee.Rows[row][s].Add(schedule.EeBitPerJ);
                    rate.Rows[row][s] = rate.Rows[row][s].Add(schedule.RateBps);
                }
            }

            for (var row = 0; row < ApStaticsW.Length; row++)
            {
                scheduler.Solve(cell.ToProblem(apStaticW: ApStaticsW[row]), Scheme.Optimal, schedule);
                users.Rows[row][0] = users.Rows[row][0].Add(schedule.ScheduledUsers);
            }
        }

        return new StudyResult(drops, seed, ee, rate, users);
    }

    private static StudySweep Empty(string name, double[] settings, IReadOnlyList<string> series) =>
        new(name, settings, series, [.. settings.Select(_ => new SampleMean[series.Count])]);

    private static StudySweep Add(StudySweep a, StudySweep b) =>
        a with { Rows = [.. a.Rows.Zip(b.Rows, (x, y) => x.Zip(y, (p, q) => p.Add(q)).ToArray())] };
}
