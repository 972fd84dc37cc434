using Testbed.Scheduling.Study;
using Testbed.Scheduling.Tests.Support;
using static Testbed.Scheduling.Tests.Support.Problems;

namespace Testbed.Scheduling.Tests;

public class SchedulerTests
{
    private static readonly Scheme[] Exact = [Scheme.Optimal, Scheme.DivideAndConquer, Scheme.Dinkelbach];

    [Test]
    public void One_link_is_filled_to_the_power_known_in_closed_form([ValueSource(nameof(Exact))] Scheme scheme)
    {
        // ln(1 + p) / (1 + p) peaks at 1 + p = e.
        var schedule = new Scheduler().Solve(Of(1, UserWith(new Link(1, maxPowerW: 10))), scheme);

        Assert.That(schedule.PowersW(0)[0], Is.EqualTo(Math.E - 1).Within(1e-9));
        Assert.That(schedule.EeBitPerJ, Is.EqualTo(Math.Log2(Math.E) / Math.E).Within(1e-14));
    }

    [Test]
    public void A_link_with_no_gain_is_never_on([Values] Scheme scheme)
    {
        var (scheduler, dead) = (new Scheduler(), new Link(0, maxPowerW: 1));

        Assert.That(scheduler.Solve(Of(1, UserWith(dead, new Link(9, maxPowerW: 1))), scheme).PowersW(0)[0], Is.Zero);
        Assert.That(scheduler.Solve(Of(1, UserWith(dead)), scheme) is { EeBitPerJ: 0, PowerW: 1, ScheduledUsers: 0 });
    }

    [Test]
    public void With_no_circuit_power_the_limit_is_given_and_the_zeros_are_named([ValueSource(nameof(Exact))] Scheme scheme)
    {
        var schedule = new Scheduler().Solve(Of(0, UserWith(new Link(4, maxPowerW: 1))), scheme);

        Assert.That(schedule.IsOptimal, Is.False);
        Assert.That(schedule.UpperBoundBitPerJ, Is.EqualTo(4 / Math.Log(2)).Within(1e-12));
        Assert.That(schedule.EeBitPerJ, Is.EqualTo(4 / Math.Log(2)).Within(1e-4).Percent);
        Assert.That(schedule.Caveat, Does.Contain("ap.p_sta_w").And.Contain("p_dyn_w"));
    }

    [Test]
    public void Unreachable_rates_name_each_user_and_the_most_that_it_can_reach()
    {
        var (link, cap) = (new Link(1, maxPowerW: 7), new AmplifierCurve([0, 6], [0, 1]));
        var problem = Of(
            1,
            UserWith(link, link) with { Name = "free", MinRateBps = 6.5 },
            UserWith(link) with { Name = "just", MinRateBps = 3 },
            Sharing(cap, link, link) with { Name = "capped", MinRateBps = 5 });

        var shortfalls = Assert.Throws<UnreachableRatesException>(() => new Scheduler().Solve(problem))!.Shortfalls;

        Assert.That(shortfalls.Select(user => user.User), Is.EqualTo(new[] { "free", "capped" }));
        Assert.That(shortfalls.Select(user => user.ReachableBps), Is.EqualTo(new[] { 6.0, 4 }).Within(1e-9));
    }

    [Test]
    public void An_answer_does_not_depend_on_what_was_solved_before([Values] Scheme scheme)
    {
        var scheduler = new Scheduler();
        foreach (var seed in RandomProblems.Seeds)
        {
            var problem = new RandomProblems(seed, seed % 2 == 0 ? Options.All : Options.None).Next(mostUsers: 4, mostLinks: 10);

            Assert.That(scheduler.TrySolve(problem, scheme)?.ToPowersW(),
                Is.EqualTo(new Scheduler().TrySolve(problem, scheme)?.ToPowersW()));
        }
    }

    [Test]
    public void A_reused_schedule_keeps_nothing_of_its_last_problem()
    {
        var (scheduler, reused) = (new Scheduler(), new Schedule());
        foreach (var seed in RandomProblems.Seeds)
        {
            var problem = new RandomProblems(seed, seed % 3 == 0 ? Options.Edges : Options.None).Next(8, 20);
            var scheme = seed % 2 == 0 ? Scheme.Optimal : (Scheme)(seed / 2 % 6);

            var expected = scheduler.Solve(problem, scheme).ToPowersW();
            Assert.That(scheduler.Solve(problem, scheme, reused).ToPowersW(), Is.EqualTo(expected), $"seed {seed}");
        }
    }

    [Test]
    public void A_warm_scheduler_allocates_nothing([Values] Scheme scheme, [Values] bool shared)
    {
        var (cell, curve) = (new PaperCell(1, 0).ToProblem(), new AmplifierCurve([0, 0.01, 0.5], [0, 0.2, 1.5]));
        var problem =
            shared ? cell.With(users: cell.Users.Select(user => user with { PaEfficiency = null, PaCurve = curve })) : cell;
        var scheduler = new Scheduler();
        var schedule = scheduler.Solve(problem, scheme);

        long Allocated(int round)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            scheduler.Solve(problem, scheme, schedule);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The runtime's own work can count towards one round. The scheduler's would count towards all.
        Assert.That(Enumerable.Range(0, 5).Min(Allocated), Is.Zero);
    }
}
