using Testbed.Benches;
using Testbed.Calibration.Prediction;
using Testbed.Calibration.Tests.Support;
using Testbed.Files;
using Testbed.Scheduling;

namespace Testbed.Calibration.Tests.Prediction;

internal sealed class BenchModelTests
{
    private static readonly CalibrationFile Straight = Calibrations.Of(Rig.Small());
    private static readonly CalibrationFile Curved = Calibrations.Of(Rig.Shipped("sim-small"));

    [Test]
    public void A_line_predicts_from_the_very_numbers_in_the_file()
    {
        using var rig = new Rig(Rig.Small());
        var edited = Straight
            .Edit("ue1", radio => radio with { PIdleW = new(1), PStaW = new(2), PDynW = new(0), PaEfficiency = new(0.25) })
            .Edit("ap", radio => radio with { PStaW = new(7), PDynW = new(3) });
        var model = rig.Model(edited);
        var applied = rig.Bench.Apply(new BenchSetting(rig.Bench).Transmit(rig.Bench.Users[0], [0.01, 0, 0.01]));
        Assert.That(model.PredictW(rig.Bench.Users[0], applied), Is.EqualTo(3.08).Within(1e-12));
        Assert.That(model.PredictW(rig.Bench.Ap, applied), Is.EqualTo(13));
        Assert.That(model.Users[0].PredictW(null), Is.EqualTo(1));
    }

    [Test]
    public void A_curve_predicts_from_its_points_and_the_forced_line_from_p_fixed_and_the_efficiency(
        [Values("ue1", "ue2")] string name)
    {
        using var rig = new Rig(Rig.Shipped("sim-small"));
        var edited = Curved.Edit(
            name, radio => radio with { Curve = [.. radio.Curve.Select(point => point with { SupplyW = 2 * point.SupplyW })] });
        var (radio, setting) = (Curved.Radio(name), Curved.Radio(name).Settings[5]);
        double PredictW(DrawModel? forced) =>
            rig.Model(edited, forced).Users.Single(user => user.Radio.Name == name).PredictW([setting.SettingW, 0, 0]);
        Assert.That(PredictW(null), Is.EqualTo(2 * radio.Curve[5].SupplyW).Within(1e-12));
        Assert.That(
            PredictW(DrawModel.Linear),
            Is.EqualTo(radio.PFixedW!.Value + (setting.RfW / radio.PaEfficiency!.Value)).Within(1e-12));
    }

    [Test]
    public void A_line_that_crosses_zero_cannot_be_forced()
    {
        using var rig = new Rig(Rig.Shipped("sim-small"));
        var edited = Curved.Edit("ue1", radio => radio with { PFixedW = new(-0.01) });
        Assert.That(() => rig.Model(edited), Throws.Nothing);
        Assert.That(() => rig.Model(edited, DrawModel.Linear), Throws.TypeOf<InputException>().With.Message.Contain("p_fixed_w"));
    }

    [Test]
    public void Schedules_come_back_as_calibrated_settings_that_the_bench_takes(
        [Values] Scheme scheme, [Values(1e-3, 0.02, 1)] double maxSettingW)
    {
        using var rig = new Rig(Rig.Shipped("sim-small"));
        var model = rig.Model(Curved);
        var users = model.Users.Select(user => user.ToUser([1e-13, 3e-13, 1e-12], maxSettingW: maxSettingW));
        var schedule = new Scheduler().Solve(new Problem(15e3, 1e-16, model.Ap, users), scheme);
        var setting = new BenchSetting(rig.Bench);
        foreach (var (k, user) in model.Users.Index().Where(pair => schedule.ActiveLinks(pair.Index) > 0))
        {
            var settingsW = user.ToSettingsW(schedule.PowersW(k));
            Assert.That(
                settingsW.Where(settingW => settingW > 0),
                Is.All.AnyOf([.. user.SettingsW]).And.All.LessThanOrEqualTo(maxSettingW));
            setting.Transmit(user.Radio, settingsW);
        }

        var applied = rig.Bench.Apply(setting);
        Assert.That(rig.Bench.Radios.Sum(radio => model.PredictW(radio, applied)), Is.EqualTo(schedule.PowerW).Within(2).Percent);
    }

    [Test]
    public void A_frames_intervals_hold_the_true_draw_and_the_ratios_is_far_narrower()
    {
        var (frames, predicted, measured, ratio, width, ratioWidth) = (0.0, 0, 0, 0, 0.0, 0.0);
        foreach (var seed in Calibrations.Seeds(60))
        {
            using var rig = new Rig(Rig.Shipped("sim-small"), seed);
            var (model, random) = (rig.Model(rig.Calibrate()), new Random(seed));
            for (var frame = 0; frame < 10; frame++, frames++)
            {
                var user = model.Users[frame % 2];
                var settingsW = user.ToSettingsW([.. random.GetItems([.. user.SettingsW], 3).Select(user.OutputW)]);
                var applied = rig.Bench.Apply(new BenchSetting(rig.Bench).Transmit(user.Radio, settingsW));
                rig.Bench.Wait(rig.Bench.File.Timing.Settle);
                var measurement = rig.Bench.Measure(rig.Bench.File.Timing.Dwell);
                var (trueW, budget) = (rig.Sim.Truth.Present().PowerW, model.Budget(measurement));
                var predictedW = rig.Bench.Radios.Sum(radio => model.PredictW(radio, applied));
                var measuredW = rig.Bench.Radios.Sum(radio => model.MeasuredW(radio, measurement));
                predicted += Math.Abs((predictedW / trueW) - 1) <= budget.PredictedU95() ? 1 : 0;
                measured += Math.Abs((measuredW / trueW) - 1) <= budget.AchievedU95() ? 1 : 0;
                var ratioU95 = (budget.Model + budget.Noise).U95;
                ratio += Math.Abs((measuredW / predictedW) - 1) <= ratioU95 ? 1 : 0;
                (width, ratioWidth) = (width + budget.AchievedU95(), ratioWidth + ratioU95);
            }
        }

        TestContext.Out.WriteLine($"covered: {predicted / frames:P1} {measured / frames:P1} {ratio / frames:P1}; "
            + $"widths {width / frames:P2} {ratioWidth / frames:P2}");
        Assert.That(new[] { predicted / frames, measured / frames }, Is.All.InRange(0.9, 0.99));
        Assert.That(ratio / frames, Is.GreaterThan(0.95));
        Assert.That(ratioWidth, Is.LessThan(width / 2));
    }

    [Test]
    public void Another_bench_is_refused_with_what_differs()
    {
        void Refused(BenchFile file, int seed, string words)
        {
            using var rig = new Rig(file, seed);
            Assert.That(() => rig.Model(Straight), Throws.TypeOf<InputException>().With.Message.Contain(words));
        }

        Refused(Rig.Small(), 2, "--seed 1");
        Refused(Rig.Small(firstLink: "2.1 GHz"), 1, "frequency plan");
        Refused(Rig.Small(spec: "links: 3, rails: { shunt: 100 mOhm }"), 1, "shunts");
        Refused(Rig.Small("amplifier: shared"), 1, "ue1 was the device");
        Refused(Rig.Shipped("sim-small"), 1, "not of this bench");
    }

    [Test]
    public void A_file_with_only_the_estimates_and_curves_is_enough_for_a_run()
    {
        using var rig = new Rig(Rig.Shipped("sim-small"));
        var radios = Curved.Radios.Select(radio =>
            radio with
            {
                Device = null,
                Links = null,
                SharedAmplifier = false,
                Compression = null,
                Quality = null,
                Rails = [],
                Settings = [],
            });
        var model = rig.Model(new CalibrationFile { Radios = [.. radios] });
        var point = Curved.Radio("ue2").Curve[^1];
        Assert.That(model.Warnings, Has.Exactly(3).Contain("cannot be checked"));
        Assert.That(
            model.Users[1].PredictW([point.RfW / 2, point.RfW / 2, 0]),
            Is.EqualTo(point.SupplyW + Curved.Radio("ue2").PDynW!.Value).Within(1e-12));
    }

    [Test]
    public void A_shared_amplifier_whose_cost_of_a_link_is_unknown_gets_a_warning()
    {
        using var rig = new Rig(Rig.Shipped("sim-small"));
        var radios = Curved.Radios.Select(radio => radio.Name == "ue2" ? radio with { PDynW = null } : radio);

        Assert.That(rig.Model(Curved with { Radios = [.. radios] }).Warnings, Has.One.Contain("no p_dyn_w for ue2"));
    }

    [Test]
    public void Age_and_new_firmware_are_warned_of()
    {
        using var rig = new Rig(Rig.Small());
        Assert.That(new BenchModel(Straight, rig.Bench, Rig.Today.AddDays(29)).Warnings, Is.Empty);
        Assert.That(new BenchModel(Straight, rig.Bench, Rig.Today.AddDays(45)).Warnings, Has.One.Contain("45 days old"));
        var older = Straight.Edit("ue1", radio => radio with { Device = radio.Device! with { Firmware = "0.0" } });
        Assert.That(rig.Model(older).Warnings, Has.One.Contain("firmware 0.0"));
    }

    [Test]
    public void A_number_that_a_run_needs_is_not_made_up()
    {
        using var rig = new Rig(Rig.Small());
        var edited = Straight.Edit("ue1", radio => radio with { PStaW = null });
        Assert.That(() => rig.Model(edited), Throws.TypeOf<InputException>().With.Message.Contain("ue1 has no p_sta_w"));
    }
}
