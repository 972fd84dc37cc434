using MathNet.Numerics.Statistics;
using Testbed.Calibration;
using Testbed.Campaigns.Tests.Support;

namespace Testbed.Campaigns.Tests.Running;

/// <summary>With TESTBED_SEEDS set, this measures the table in docs/calibration.md.</summary>
public class ModelChoiceTests
{
    [TestCase("sim-lab")]
    [TestCase("sim-small")]
    public void The_chosen_model_meets_its_targets_for_every_seed_and_the_straight_line_does_worse(string bench)
    {
        var count = int.TryParse(Environment.GetEnvironmentVariable("TESTBED_SEEDS"), out var asked) ? asked : 1;
        var (chosen, forced) = (new List<Figures>(), new List<Figures>());
        foreach (var seed in Enumerable.Range(101, count))
        {
            var calibration = TestBenches.Calibrate(TestBenches.Shipped(bench), seed);
            chosen.Add(Run(bench, calibration, null));
            forced.Add(Run(bench, calibration, DrawModel.Linear));
        }

        foreach (var (model, runs) in new[] { ("chosen", chosen), ("linear", forced) })
        {
            string Typical(Func<Figures, double> pick) => $"{runs.Select(pick).Median():P2} ({runs.Max(pick):P2})";
            TestContext.Out.WriteLine(
                $"{bench} {model}: median {Typical(run => run.Median)}, p95 {Typical(run => run.P95)}, "
                + $"truth {Typical(run => run.Bias)}");
        }

        TestContext.Out.WriteLine($"{bench} gain: {chosen.Zip(forced, (a, b) => (a.EeBitPerJ / b.EeBitPerJ) - 1).Median():P2}");
        Assert.That(chosen.Select(run => run.Median), Is.All.LessThan(0.01));
        Assert.That(chosen.Select(run => run.P95), Is.All.LessThan(0.03));
        Assert.That(chosen.Select(run => run.Bias), Is.All.LessThan(0.02));
        Assert.That(forced.Average(run => run.P95), Is.GreaterThan(2 * chosen.Average(run => run.P95)));
    }

    private static Figures Run(string bench, CalibrationFile calibration, DrawModel? model)
    {
        using var trial = new Trial(TestBenches.Shipped(bench), calibration);
        var summary = trial.Run(100, new RunOptions { Model = model });
        return new Figures(
            (double)summary.EeErrorMedian!,
            (double)summary.EeErrorP95!,
            Math.Abs(trial.Bias("optimal")),
            (double)summary.Schemes[0].EeAchievedBitPerJ!);
    }

    private sealed record Figures(double Median, double P95, double Bias, double EeBitPerJ);
}
