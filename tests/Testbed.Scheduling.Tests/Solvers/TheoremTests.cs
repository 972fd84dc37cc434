using Testbed.Scheduling.Solvers;
using Testbed.Scheduling.Tests.Support;

namespace Testbed.Scheduling.Tests.Solvers;

/// <summary>The paper's theorems, on its own problem.</summary>
public class TheoremTests
{
    private const double Rounding = 1 + 1e-10;

    private static IEnumerable<Problem> Problems => RandomProblems.Seeds
        .Select(seed => new RandomProblems(seed, Options.None).Next(mostUsers: 6, mostLinks: 8))
        .Select(problem => problem.With(users: problem.Users.Select(user => user with { IdleW = 0 })));

    [Test]
    public void Theorem_1_a_link_moves_its_users_efficiency_towards_its_own()
    {
        var (random, raised, lowered) = (new Random(1), 0, 0);
        foreach (var problem in Problems.Where(problem => problem.Users[0].Links.Count > 1))
        {
            var links = Enumerable.Range(0, problem.Users[0].Links.Count).ToArray();
            random.Shuffle(links);
            var wakeW = problem.Users[0].StaticW;
            var (before, after) = (EeOf(problem, links[1..], wakeW), EeOf(problem, links, wakeW));
            var own = DivideAndConquer.Explain(problem).Where(row => row.User == 0).SelectMany(row => row.Links)
                .Single(link => link.Link == links[0]).EeBitPerJ;

            Assert.That(own, Is.EqualTo(EeOf(problem, links[..1], 0)).Within(1e-7).Percent);
            Assert.That(after, Is.InRange(Math.Min(before, own) / Rounding, Math.Max(before, own) * Rounding));
            (raised, lowered) = (raised + (after > before ? 1 : 0), lowered + (after < before ? 1 : 0));
        }

        Assert.That(Math.Min(raised, lowered), Is.GreaterThan(10), "both halves of the theorem are met with");
    }

    [Test]
    public void Theorem_2_a_user_moves_the_systems_efficiency_towards_its_own_and_is_taken_if_that_is_up()
    {
        foreach (var ranking in Problems.Select(DivideAndConquer.Explain))
        {
            var before = 0.0;
            foreach (var row in ranking.Where(row => row.SystemEeBitPerJ is not null))
            {
                var (least, most) = (Math.Min(before, row.EeBitPerJ), Math.Max(before, row.EeBitPerJ));
                Assert.That(row.SystemEeBitPerJ, Is.InRange(least / Rounding, most * Rounding));
                Assert.That(row.IsTaken, Is.EqualTo(before <= row.EeBitPerJ));
                before = row.SystemEeBitPerJ!.Value;
            }

            Assert.That(ranking.Select(row => row.EeBitPerJ), Is.Ordered.Descending);
        }
    }

    [Test]
    public void Theorem_2_a_scheduled_user_keeps_every_link_that_it_would_use_alone()
    {
        var scheduler = new Scheduler();
        foreach (var problem in Problems)
        {
            var powersW = scheduler.Solve(problem, Scheme.Dinkelbach).ToPowersW();
            foreach (var (user, togetherW) in problem.Users.Zip(powersW).Where(pair => pair.Second.Sum() > 0))
            {
                var aloneW = scheduler.Solve(problem.With(apStaticW: 0, [user]), Scheme.Dinkelbach).ToPowersW()[0];
                Assert.That(togetherW.Where((_, i) => aloneW[i] > 0), Is.Not.Empty.And.All.Positive);
            }
        }
    }

    [Test]
    public void Theorem_3_scheduled_users_rise_with_the_static_receiving_power_from_one_to_all()
    {
        var scheduler = new Scheduler();
        foreach (var problem in Problems)
        {
            int[] users =
                [.. new[] { 0, 0.01, 0.1, 1, 3, 10, 100, 1e4, 1e9 }.Select(w => scheduler.Solve(problem.With(w)).ScheduledUsers)];

            Assert.That(users, Is.Ordered);
            Assert.That((users[0], users[^1]), Is.EqualTo((1, problem.Users.Count)));
        }
    }

    /// <summary>The best efficiency of the first user with these links charged as on, by the paper's bisection.</summary>
    private static double EeOf(Problem problem, int[] links, double wakeW)
    {
        var (user, low, high) = (problem.Users[0], 0.0, 1e9);
        for (var i = 0; i < 80; i++)
        {
            var (ee, rateBps, drawW) = ((low + high) / 2, 0.0, wakeW + (links.Length * (user.DynamicW + problem.Ap.DynamicW)));
            foreach (var link in links.Select(index => user.Links[index]))
            {
                var floorW = problem.SnrGap * (link.NoiseW ?? problem.NoiseW) / link.Gain;
                var surfaceW = problem.BandwidthHz * user.PaEfficiency!.Value * user.Weight / (ee * Math.Log(2));
                var powerW = Math.Clamp(surfaceW - floorW, 0, link.MaxPowerW);
                rateBps += user.Weight * problem.BandwidthHz * Math.Log2(1 + (powerW / floorW));
                drawW += powerW / user.PaEfficiency.Value;
            }

            (low, high) = rateBps > ee * drawW ? (ee, high) : (low, ee);
        }

        return low;
    }
}
