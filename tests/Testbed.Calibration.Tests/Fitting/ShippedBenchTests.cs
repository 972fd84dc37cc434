using Testbed.Calibration.Tests.Support;

namespace Testbed.Calibration.Tests.Fitting;

internal sealed class ShippedBenchTests
{
    [Test]
    public void The_papers_parameters_are_recovered_within_2_percent_or_1_mW()
    {
        var (worst, longestS) = (0.0, 0.0);
        foreach (var seed in Calibrations.Seeds(4))
        {
            using var rig = new Rig(Rig.Shipped("sim-paper"), seed);
            var file = rig.Calibrate();
            Assert.That(file.Warnings, Is.Empty, $"seed {seed}");
            Assert.That(file.Radios.Select(radio => radio.Model), Is.All.EqualTo(DrawModel.Linear), $"seed {seed}");
            var estimates = file.Radios.SelectMany(radio => radio.Against(rig.Sim.Truth.Radio(radio.Name)));
            foreach (var (field, estimate, truth) in estimates)
            {
                var allowed = field == "pa_efficiency" ? 0.02 * truth : Math.Max(0.02 * truth, 1e-3);
                Assert.That(estimate.Value, Is.EqualTo(truth).Within(allowed), $"seed {seed}, {field}");
                worst = Math.Max(worst, Math.Abs(estimate.Value - truth) / allowed);
            }

            longestS = Math.Max(longestS, rig.Bench.Now.TotalSeconds);
        }

        TestContext.Out.WriteLine($"worst error: {worst:P0} of that allowed; longest sweep: {longestS:F1} s");
        Assert.That(longestS, Is.LessThan(60));
    }

    [TestCase("sim-lab", 3, 60)]
    [TestCase("sim-small", 20, 10)]
    public void Imperfect_radios_get_the_right_model_and_their_true_curves_in_time(string name, int seeds, double limitS)
    {
        var (points, covered, worstOutput, longestS) = (0, 0, 0.0, 0.0);
        foreach (var seed in Calibrations.Seeds(seeds))
        {
            using var rig = new Rig(Rig.Shipped(name), seed);
            var file = rig.Calibrate();
            Assert.That(file.Warnings, Is.Empty, $"seed {seed}");
            longestS = Math.Max(longestS, (rig.Bench.Now - rig.Bench.File.Timing.WarmUp).TotalSeconds);
            foreach (var radio in file.Radios.Where(radio => radio.Role == RadioRole.User))
            {
                var truth = rig.Sim.Truth.Radio(radio.Name);
                var isCurved = truth is { Model: "curve", PaEfficiency: not null };
                Assert.That(radio.Model, Is.EqualTo(isCurved ? DrawModel.Curve : DrawModel.Linear), $"seed {seed}, {radio.Name}");
                foreach (var setting in radio.Settings)
                {
                    var real = truth.Curve.First(point => Math.Abs((point.SettingW / setting.SettingW) - 1) < 1e-6);
                    var measured = radio.Curve.Single(point => point.RfW == setting.RfW);
                    (points, covered) = (
                        points + 1, covered + (Math.Abs(measured.SupplyW - real.SupplyW) <= measured.U95W ? 1 : 0));
                    worstOutput = Math.Max(worstOutput, Math.Abs(10 * Math.Log10(setting.RfW / real.RfW)));
                }
            }
        }

        TestContext.Out.WriteLine(
            $"{(double)covered / points:P1} of curve points covered; worst output {worstOutput:F3} dB; longest {longestS:F1} s");
        Assert.That((double)covered / points, Is.GreaterThan(0.85));
        Assert.That(worstOutput, Is.LessThan(0.2));
        Assert.That(longestS, Is.LessThan(limitS));
    }
}
