using Testbed.Scheduling.Model;
using Testbed.Scheduling.Solvers;
using Testbed.Scheduling.Study;
using Testbed.Scheduling.Tests.Support;

namespace Testbed.Scheduling.Tests.Solvers;

/// <summary>Problems too large for an exhaustive search, where the methods check each other.</summary>
public class AgreementTests
{
    [Test]
    public void The_three_methods_agree_on_larger_problems(
        [Values(Options.None, Options.Edges, Options.Independent)] Options options)
    {
        var scheduler = new Scheduler();
        foreach (var seed in RandomProblems.Seeds)
        {
            AssertAgreement(scheduler, new RandomProblems(seed, options).Next(mostUsers: 12, mostLinks: 30), $"seed {seed}");
        }
    }

    [Test]
    public void The_three_methods_agree_on_the_papers_cell([Values(-60, -10, 10, 40)] double dbm, [Values(0, 5, 1e5)] double apW)
    {
        var scheduler = new Scheduler();
        foreach (var drop in RandomProblems.Seeds)
        {
            AssertAgreement(scheduler, new PaperCell(7, drop).ToProblem(dbm, apW), $"drop {drop}");
        }
    }

    [Test]
    public void The_vector_solver_takes_the_papers_cell_without_falling_back()
    {
        var (solver, schedule) = (new VectorWaterFilling(), new Schedule());
        foreach (var table in Enumerable.Range(0, 200).Select(drop => new PaperCell(7, drop).ToProblem().Table))
        {
            schedule.Reset(table);
            Assert.That(VectorWaterFilling.Fits(table, Objective.Full) && solver.TrySolve(table, Objective.Full, schedule));
        }
    }

    [Test]
    public void A_shared_amplifier_that_is_a_straight_line_gives_the_papers_optimum()
    {
        var (scheduler, line) = (new Scheduler(), new AmplifierCurve([0, 0.038, 0.38, 38], [0, 0.1, 1, 100]));
        foreach (var problem in RandomProblems.Seeds.Select(drop => new PaperCell(7, drop).ToProblem()))
        {
            var shared = scheduler.Solve(
                problem.With(users: problem.Users.Select(user => user with { PaEfficiency = null, PaCurve = line })));

            Assert.That(shared.EeBitPerJ, Is.EqualTo(scheduler.Solve(problem).EeBitPerJ).Within(1e-7).Percent);
            Assert.That(shared.IsOptimal);
        }
    }

    [Test]
    public void Values_many_decades_apart_still_give_a_feasible_schedule_under_its_bound()
    {
        var scheduler = new Scheduler();
        foreach (var seed in RandomProblems.Seeds)
        {
            var random = new Random(seed);
            double Wild(double value) => random.Next(3) > 0 ? value : value * Math.Pow(10, random.Next(-12, 13));
            var tame = new RandomProblems(seed, seed % 2 == 0 ? Options.Edges : seed % 4 == 1 ? Options.Independent : Options.All)
                .Next(4, 5);
            var problem = tame.With(Wild(tame.Ap.StaticW), tame.Users.Select(user => user with
            {
                Weight = Wild(user.Weight),
                StaticW = Wild(user.StaticW),
                DynamicW = Wild(user.DynamicW),
                Links = [.. user.Links.Select(link => link with { Gain = Wild(link.Gain) })],
            }));
            if (scheduler.TrySolve(problem) is not { } best)
            {
                continue;
            }

            foreach (var schedule in Enum.GetValues<Scheme>().Select(scheme => scheduler.Solve(problem, scheme)))
            {
                Assert.That(problem.FindViolation(schedule.ToPowersW()), Is.Null, $"seed {seed}");
                Assert.That(schedule.EeBitPerJ, Is.InRange(0, best.UpperBoundBitPerJ * (1 + 1e-9)), $"seed {seed}");
                Assert.That(best.EeBitPerJ, Is.LessThanOrEqualTo(schedule.UpperBoundBitPerJ * (1 + 1e-9)), $"seed {seed}");
            }
        }
    }

    private static void AssertAgreement(Scheduler scheduler, Problem problem, string what)
    {
        var expected = scheduler.Solve(problem, Scheme.Dinkelbach).EeBitPerJ;
        foreach (var schedule in new[] { scheduler.Solve(problem), scheduler.Solve(problem, Scheme.DivideAndConquer) })
        {
            Assert.That(schedule.EeBitPerJ, Is.EqualTo(expected).Within(1e-8).Percent, what);
            Assert.That(problem.Score(schedule.ToPowersW()).EeBitPerJ, Is.EqualTo(expected).Within(1e-8).Percent, what);
        }
    }
}
