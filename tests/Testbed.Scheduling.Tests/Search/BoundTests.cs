using Testbed.Scheduling.Tests.Support;

namespace Testbed.Scheduling.Tests.Search;

public class BoundTests
{
    [Test]
    public void A_search_cut_short_gives_a_feasible_schedule_and_a_true_bound([Values] bool noFixedDraw)
    {
        var (hasty, patient, unproven) = (new Scheduler { SearchEffort = 1 }, new Scheduler { SearchEffort = 10_000_000 }, 0);
        foreach (var seed in RandomProblems.Seeds)
        {
            var problem = new RandomProblems(seed, Options.All).Next(mostUsers: 2, mostLinks: 14);
            problem = noFixedDraw ? problem.With(0, problem.Users.Select(user => user with { IdleW = 0 })) : problem;
            if (hasty.TrySolve(problem) is not { Caveat: null } quick)
            {
                continue;
            }

            var best = patient.Solve(problem);
            Assert.That(problem.FindViolation(quick.ToPowersW()), Is.Null, $"seed {seed}");
            Assert.That(best.IsOptimal, $"seed {seed}");
            Assert.That(
                best.EeBitPerJ, Is.InRange(quick.EeBitPerJ / (1 + 1e-9), quick.UpperBoundBitPerJ * (1 + 1e-9)), $"seed {seed}");
            Assert.That(quick.UpperBoundBitPerJ, Is.LessThan(double.PositiveInfinity), $"seed {seed}");
            unproven += quick.IsOptimal ? 0 : 1;
        }

        Assert.That(unproven, Is.GreaterThan(5), "some searches were cut short");
    }

    [Test]
    public void Deeper_searches_match_an_exhaustive_one()
    {
        var scheduler = new Scheduler { SearchEffort = 1_000_000 };
        foreach (var seed in RandomProblems.Seeds.Where(seed => seed % 2 == 0))
        {
            var problem = new RandomProblems(seed, Options.All & ~Options.Edges).Next(mostUsers: 1, mostLinks: 6);

            Assert.That(
                scheduler.TrySolve(problem)?.EeBitPerJ ?? 0, Is.EqualTo(Exhaustive.BestEe(problem) ?? 0).Within(1e-7).Percent);
        }
    }

    [Test]
    public void Levels_that_add_up_to_the_cap_fit_under_it()
    {
        var user =
            Problems.Sharing(new([0, 0.3], [0, 1]), new Link(9, new PowerLevels([0.1])), new Link(9, new PowerLevels([0.2])));

        Assert.That(new Scheduler().Solve(Problems.Of(100, user)).ToPowersW()[0], Is.EqualTo(new[] { 0.1, 0.2 }));
    }

    [Test]
    public void A_dip_in_the_curve_is_reached_even_through_a_link_that_does_not_pay_for_itself()
    {
        var dip = new AmplifierCurve([0, 1, 2], [0, 5, 1]);
        var user = Problems.Sharing(dip, new Link(100, maxPowerW: 1), new Link(1e-6, maxPowerW: 1)) with { DynamicW = 0.5 };

        Assert.That(new Scheduler().Solve(Problems.Of(10, user)).ToPowersW()[0], Is.EqualTo(new[] { 1.0, 1 }).Within(1e-9));
    }
}
