using Testbed.Scheduling.Tests.Support;

namespace Testbed.Scheduling.Tests.Solvers;

[Parallelizable(ParallelScope.All)]
public class ExactnessTests
{
    /// <summary>A shared amplifier with no circuit power at all, and a lone link far under the noise.</summary>
    private static readonly int[] OnceFailed = [8601, 11208];

    [TestCase(Options.None)]
    [TestCase(Options.MinPowers | Options.Edges)]
    [TestCase(Options.Independent)]
    [TestCase(Options.Curves | Options.MinPowers)]
    [TestCase(Options.Curves | Options.Levels)]
    [TestCase(Options.MinRates | Options.Independent)]
    [TestCase(Options.All & ~Options.Edges)]
    [TestCase(Options.All)]
    public void Every_exact_scheme_matches_an_exhaustive_search(Options options) => ForEach(options, (problem, scheduler, seed) =>
    {
        var best = Exhaustive.BestEe(problem);
        foreach (var scheme in new[] { Scheme.Optimal, Scheme.DivideAndConquer, Scheme.Dinkelbach })
        {
            var what = $"seed {seed}, {scheme}";
            if (best is null)
            {
                Assert.Throws<UnreachableRatesException>(() => scheduler.Solve(problem, scheme), what);
                continue;
            }

            var schedule = scheduler.Solve(problem, scheme);
            Assert.That(problem.FindViolation(schedule.ToPowersW()), Is.Null, what);
            if (schedule.Caveat is null)
            {
                Assert.That(schedule.EeBitPerJ, Is.EqualTo(best.Value).Within(1e-7).Percent, what);
                Assert.That(
                    problem.Score(schedule.ToPowersW()).EeBitPerJ, Is.EqualTo(schedule.EeBitPerJ).Within(1e-9).Percent, what);
                Assert.That(schedule.IsOptimal, what);
            }
            else
            {
                Assert.That(Math.Min(schedule.UpperBoundBitPerJ, 1e30), Is.EqualTo(best.Value).Within(1e-4).Percent, what);
            }
        }
    });

    [TestCase(Options.MinPowers)]
    [TestCase(Options.All)]
    public void Each_comparison_scheme_is_best_at_its_own_aim(Options options) => ForEach(options, (problem, scheduler, seed) =>
    {
        if (Exhaustive.BestEe(problem, ap: false) is not { } bestTx)
        {
            return;
        }

        var (tx, rx) = (scheduler.Solve(problem, Scheme.TxOnly), scheduler.Solve(problem, Scheme.RxOnly));
        var most = scheduler.Solve(problem, Scheme.Throughput);
        Assert.That(new[] { tx, rx, most }.Select(each => problem.FindViolation(each.ToPowersW())), Is.All.Null, $"seed {seed}");
        var usersW = Enumerable.Range(0, problem.Users.Count).Sum(tx.UserPowerW);
        if (tx.Caveat is null && usersW > 0)
        {
            Assert.That(tx.RateBps / usersW, Is.EqualTo(bestTx).Within(1e-7).Percent, $"seed {seed}, tx-only");
        }

        if (rx.ApPowerW > 0)
        {
            var bestRx = Exhaustive.BestEe(problem, users: false)!.Value;
            Assert.That(rx.RateBps / rx.ApPowerW, Is.EqualTo(bestRx).Within(1e-7).Percent, $"seed {seed}, rx-only");
        }

        var mostBps = problem.Users.Sum(user => user.Weight * Exhaustive.MostRateBps(problem, user));
        Assert.That(most.RateBps, Is.EqualTo(mostBps).Within(1e-7).Percent, $"seed {seed}, throughput");
    });

    private static void ForEach(Options options, Action<Problem, Scheduler, int> check)
    {
        var scheduler = new Scheduler();
        foreach (var seed in RandomProblems.Seeds.Union(OnceFailed))
        {
            check(new RandomProblems(seed, options).Next(), scheduler, seed);
        }
    }
}
