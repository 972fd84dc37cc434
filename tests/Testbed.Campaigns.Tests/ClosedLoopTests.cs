using Testbed.Benches;
using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Tests.Support;
using Testbed.Files;
using Testbed.Scheduling;
using Testbed.Simulation;

namespace Testbed.Campaigns.Tests;

public class ClosedLoopTests
{
    [Test]
    public void A_script_sounds_schedules_and_measures_with_the_air_silent_in_between()
    {
        var simulator = new SimulatedBench(TestBenches.Tiny());
        using var bench = Bench.Open(TestBenches.Tiny(), simulator);
        var loop = new ClosedLoop(bench, TestBenches.Calibrate(TestBenches.Tiny()));

        var sounding = loop.Sound();
        Assert.That(simulator.Truth.Present().OutputsW, Is.All.Zero);
        var schedule = new Scheduler().Solve(sounding.Problem);
        var frame = loop.Measure(sounding, schedule.ToPowersW());
        Assert.That(simulator.Truth.Present().OutputsW, Is.All.Zero);

        Assert.That(frame.EePredictedBitPerJ, Is.EqualTo(schedule.EeBitPerJ).Within(1e-9).Percent);
        Assert.That(frame.EeAchievedBitPerJ, Is.EqualTo(simulator.Truth.Windows.Last().EeBitPerJ).Within(1).Percent);
        Assert.That(
            loop.Measure(sounding, new BestLink()).EeAchievedBitPerJ,
            Is.LessThan(loop.Measure(sounding).EeAchievedBitPerJ));
    }

    [TestCase(5.0)]
    [TestCase(-1.0)]
    [TestCase(double.NaN)]
    public void A_power_that_the_problem_does_not_offer_is_refused_and_never_sent(double powerW)
    {
        var simulator = new SimulatedBench(TestBenches.Tiny());
        using var bench = Bench.Open(TestBenches.Tiny(), simulator);
        var loop = new ClosedLoop(bench, TestBenches.Calibrate(TestBenches.Tiny()));
        var sounding = loop.Sound();
        var sent = simulator.Truth.Applied.Count();
        Assert.That(() => loop.Measure(sounding, [[0.01, 0, 0, 0], [0, powerW, 0, 0], new double[4]]), Throws.ArgumentException);
        Assert.That(loop.Measure(sounding, [new double[4], new double[4], new double[4]]).Cause, Is.EqualTo(Causes.NothingSent));
        Assert.That(simulator.Truth.Applied.Count(), Is.EqualTo(sent));
    }

    [Test]
    public void A_scheduler_of_ones_own_runs_in_a_campaign_beside_the_optimum()
    {
        using var trial = new Trial();
        var summary = trial.Run(
            20, new RunOptions { Schedulers = new Dictionary<string, IScheduler> { ["best link"] = new BestLink() } });
        Assert.That(
            summary.Schemes.Select(scheme => (scheme.Scheme, scheme.Frames)),
            Is.EqualTo(new[] { ("optimal", 10), ("best link", 10) }));
        Assert.That(summary.Schemes[1].ActiveLinks, Is.EqualTo(1));
        Assert.That(summary.Comparisons.Single().Gain, Is.Positive);
        Assert.That(
            () => trial.Resume(new RunOptions { Frames = 30 }),
            Throws.TypeOf<InputException>().With.Message.Contain("best link"));
    }

    [Test]
    public void A_scheduler_of_ones_own_cannot_switch_on_a_user_that_takes_no_part()
    {
        using var trial = new Trial();
        var options = new RunOptions { Schedulers = new Dictionary<string, IScheduler> { ["all"] = new AllOn() } };
        Assert.That(trial.Run("schemes: all\nusers: 2\nframes: 2", options).Schemes[0].ActiveLinks, Is.EqualTo(8));
    }

    private sealed class AllOn : IScheduler
    {
        public double[][] ChoosePowersW(Problem problem) =>
            [.. problem.Users.Select(user => user.Links.Select(link => link.MaxPowerW).ToArray())];
    }

    private sealed class BestLink : IScheduler
    {
        public double[][] ChoosePowersW(Problem problem)
        {
            var best = problem.Users.SelectMany(user => user.Links).Max(link => link.Gain);
            return [.. problem.Users.Select(user => user.Links.Select(link => link.Gain == best ? link.MaxPowerW : 0).ToArray())];
        }
    }
}
