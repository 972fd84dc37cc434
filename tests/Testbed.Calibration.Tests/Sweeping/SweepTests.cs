using MathNet.Numerics.Statistics;
using Testbed.Calibration.Format;
using Testbed.Calibration.Sweeping;
using Testbed.Calibration.Tests.Support;
using Testbed.Hardware;
using Testbed.Simulation.Faults;

namespace Testbed.Calibration.Tests.Sweeping;

internal sealed class SweepTests
{
    [Test]
    public void A_simulated_calibration_repeats_exactly_from_its_seed()
    {
        var texts = Enumerable.Range(0, 3).Select(i => Calibrations.Of(Rig.Shipped("sim-small"), 5 + (i / 2)).ToJson()).ToArray();
        Assert.That(texts[1], Is.EqualTo(texts[0]));
        Assert.That(texts[2], Is.Not.EqualTo(texts[0]));
    }

    [Test]
    public void Power_does_not_follow_time_and_the_reference_recurs_throughout()
    {
        var samples = Calibrations.Of(Rig.Shipped("sim-small")).Radio().Samples;
        Assert.That(
            Math.Abs(Correlation.Spearman(samples.Select(one => one.AtS!.Value), samples.Select(one => one.RfW))),
            Is.LessThan(0.25));
        var places = samples.Index().Where(pair => pair.Item.Kind == SampleKind.Reference).Select(pair => pair.Index).ToArray();
        Assert.That(places.Prepend(0).Zip(places.Append(samples.Count), (a, b) => b - a), Is.All.LessThan(10));
    }

    [Test]
    public void Drift_is_removed_so_that_the_fit_describes_the_sweeps_end()
    {
        using var rig = new Rig(Rig.Small("cold_drift: -8 %, thermal_time: 6 s"));
        var file = rig.Calibrate();
        var warmth = rig.Sim.Truth.Present().DrawsW[1] / rig.Sim.Truth.Radio("ue1").PIdleW;
        Assert.That(file.Radio().Model, Is.EqualTo(DrawModel.Linear));
        Assert.That(file.Radio().PStaW!.Value, Is.EqualTo(0.1 * warmth).Within(0.4).Percent);
        Assert.That(file.Radio().Quality!.Drift, Is.InRange(0.03, 0.05));
        Assert.That(file.Warnings, Has.Some.Contain("warm_up"));
    }

    [Test]
    public void A_slow_supply_is_waited_for_and_the_bench_file_is_told_of()
    {
        var file = Calibrations.Of(Rig.Small("settling: 20 ms"));
        Assert.That(file.Provenance!.Sweep!.SettleS, Is.InRange(0.08, 0.32));
        Assert.That(file.Radio().PaEfficiency!.Value, Is.EqualTo(0.38).Within(0.3).Percent);
        Assert.That(file.Warnings, Has.Some.Contain("timing.settle"));
    }

    [Test]
    public void A_finer_precision_takes_more_passes_and_one_out_of_reach_is_reported()
    {
        CalibrationFile At(double precision)
        {
            using var rig = new Rig(Rig.Small("shunt_noise: 150 uV"));
            return rig.Calibrate(Rig.Options with { Precision = precision });
        }

        var (coarse, fine, hopeless) = (At(0.01), At(0.0012), At(0.0001));
        Assert.That(coarse.Provenance!.Sweep!.Passes, Is.EqualTo(SweepPlan.LeastPasses));
        Assert.That(fine.Provenance!.Sweep!.Passes, Is.GreaterThan(SweepPlan.LeastPasses));
        Assert.That(fine.Radio().PStaW!.RandomU95, Is.LessThan(coarse.Radio().PStaW!.RandomU95!.Value));
        Assert.That(fine.Warnings, Is.Empty);
        Assert.That(hopeless.Warnings, Has.Some.Contain("reached a precision"));
    }

    [Test]
    public void Glitches_are_set_aside_and_listed_and_move_nothing([Range(1, 5)] int seed)
    {
        using var rig = new Rig(Rig.Small(), seed);
        var step = 0;
        void Glitch(CalibrationProgress progress) =>
            rig.Sim.SetExtraDraw("ue1", progress.Stage == "Sweeping" && ++step is 7 or 22 or 41 ? 0.3 : 0);
        var file = rig.Calibrate(Rig.Options with { Progress = Glitch });
        var samples = file.Radio().Samples;
        var fitted = Enumerable.Range(0, samples.Count)
            .Where(i => i is 6 or 21 or 40 && samples[i].Kind != SampleKind.Validation);
        Assert.That(samples.Index().Where(pair => pair.Item.SetAside is not null).Select(pair => pair.Index), Is.EqualTo(fitted));
        Assert.That(file.Warnings, Has.Some.Contain("set aside"));
        Assert.That(file.Radio().Model, Is.EqualTo(DrawModel.Linear));
        Assert.That(file.Radio().PaEfficiency!.Value, Is.EqualTo(0.38).Within(0.3).Percent);
    }

    [Test]
    public void A_draw_that_only_the_first_link_switches_on_is_counted_as_static()
    {
        using var rig = new Rig(Rig.Small());
        var plan = new SweepPlan(rig.Bench);
        var points = new Queue<Point>(
            Enumerable.Range(0, SweepPlan.LeastPasses).SelectMany(pass => plan.Designs[1].Pass(pass, plan.PassLength, 1)));
        void Lower(CalibrationProgress progress) =>
            rig.Sim.SetExtraDraw(
                "ue1", progress.Stage == "Sweeping" && points.Dequeue() is { Links: 0, Asleep: false } ? -0.5 : 0);
        var radio = rig.Calibrate(Rig.Options with { Progress = Lower }).Radio();
        Assert.That(radio.PStaW!.Value, Is.EqualTo(0.1).Within(0.5).Percent);
        Assert.That(
            radio.Samples.Select(one => one.SetAside).OfType<string>(),
            Has.Exactly(3).Items.And.All.Contain("first link"));
    }

    [TestCase(nameof(FaultKind.Reboot))]
    [TestCase(nameof(FaultKind.BrownOut))]
    public void A_point_that_a_fault_spoiled_is_taken_again_and_recorded(string kind)
    {
        using var rig = new Rig(Rig.Small());
        rig.Sim.Faults.Inject(Enum.Parse<FaultKind>(kind), "ue1", after: TimeSpan.FromSeconds(2));
        var file = rig.Calibrate();
        Assert.That(file.Provenance!.Sweep!.Retakes, Has.One.StartWith("ue1"));
        Assert.That(file.Warnings, Is.Empty);
        Assert.That(file.Radio().PStaW!.Value, Is.EqualTo(0.1).Within(0.5).Percent);
    }

    [Test]
    public void With_every_fault_on_the_curves_come_out_as_without()
    {
        foreach (var seed in Calibrations.Seeds(10))
        {
            var (faulty, sound) = (
                Calibrations.Of(Rig.Shipped("sim-faults"), seed), Calibrations.Of(Rig.Shipped("sim-small"), seed));
            static IEnumerable<double> Draws(CalibrationFile file) =>
                file.Radios.SelectMany(radio => radio.Curve.Take(16), (_, point) => point.SupplyW);
            Assert.That(Draws(faulty), Is.EqualTo(Draws(sound)).Within(1.5).Percent, $"seed {seed}");
        }
    }

    [Test]
    public void A_point_that_can_never_be_measured_ends_the_sweep_with_the_mend()
    {
        using var rig = new Rig(Rig.Small(spec: "links: 3, rails: { shunt: 2 Ohm }"));
        Assert.That(() => rig.Calibrate(), Throws.TypeOf<HardwareException>().With.Message.Contain("smaller shunt"));
        Assert.That(rig.IsSilent);
    }

    [Test]
    public void A_progress_handler_that_throws_leaves_nothing_on_the_air()
    {
        using var rig = new Rig(Rig.Small());
        void Fail(CalibrationProgress progress) => _ = rig.IsSilent ? 0 : throw new InvalidOperationException();
        Assert.That(() => rig.Calibrate(Rig.Options with { Progress = Fail }), Throws.InvalidOperationException);
        Assert.That(rig.IsSilent);
    }

    [TestCase("duty_cycle: 10 %")]
    [TestCase("max_on_time: 30 ms")]
    [TestCase("max_radio_power: 17 dBm, duty_cycle: 50 %, max_on_time: 100 ms")]
    public void The_sweep_plans_within_the_limits_and_takes_no_longer_than_it_said(string limits)
    {
        using var rig = new Rig(Rig.Small(top: $"limits: {{ {limits} }}\ncabled_path: {{ loss: 85 dB, switched: true }}"));
        var (longest, lines) = Calibrator.Describe(rig.Bench);
        Assert.That(rig.Sim.Truth.Applied.SelectMany(one => one.Levels), Is.All.Null);
        Assert.That(lines, Has.Some.StartWith("ue1 sends at"));
        var file = rig.Calibrate();
        Assert.That(file.Provenance!.Sweep!.Retakes, Is.Empty);
        Assert.That(file.Radio().PaEfficiency!.Value, Is.EqualTo(0.38).Within(1.5).Percent);
        Assert.That(rig.Bench.Now, Is.LessThanOrEqualTo(longest));
    }

    [Test]
    public void Thousands_of_levels_are_thinned_to_both_ends_and_round_numbers()
    {
        var grid = SettingGrid.Of([.. Enumerable.Range(0, 5000).Select(step => Rig.Dbm(-25.37 + (0.01 * step)))]);
        var dbm = Array.ConvertAll(grid, settingW => Math.Round(Wording.Dbm(settingW), 2));
        Assert.That(dbm, Is.Ordered.And.Unique.And.SupersetOf(new[] { -25.37, -20, -10, 0, 15, 24, 24.62 }));
        Assert.That(dbm, Has.Length.LessThan(48));
    }
}
