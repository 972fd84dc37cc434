using Testbed.Benches;
using Testbed.Calibration.Format;
using Testbed.Calibration.Tests.Support;

namespace Testbed.Calibration.Tests.Fitting;

internal sealed class AwkwardRadioTests
{
    private const string Cable = "cabled_path: { loss: 85 dB, switched: true }";

    [Test]
    public void Any_layout_is_calibrated_and_then_predicted_within_1_percent(
        [Values(1, 2, 12)] int links,
        [Values("per_link", "shared", "shared, max_total: 18 dBm")] string amplifier,
        [Values("linear", "sqrt", "flat")] string law,
        [Values("min_level: 18 dBm", "min_level: 16 dBm", "level_step: 2 dB")] string levels)
    {
        var user = $"amplifier: {amplifier}, amplifier_law: {law}, {levels}, monitor_errors: none";
        using var rig = new Rig(Rig.Small(user, top: Cable, spec: $"links: {links}, rails: {{ shunt: 200 mOhm }}"));
        var model = rig.Model(CalibrationFile.Parse(rig.Calibrate().ToJson(), "saved.json")).Users[0];
        var random = new Random(links);
        for (var trial = 0; trial < 10; trial++)
        {
            var wanted = Enumerable.Range(0, links)
                .Select(link => link > 0 && random.Next(2) == 0 ? 0 : model.SettingsW[random.Next(model.SettingsW.Count)]);
            var settingsW = model.ToSettingsW([.. wanted.Select(model.OutputW)]);
            rig.Bench.Apply(new BenchSetting(rig.Bench).Transmit(model.Radio, settingsW));
            Assert.That(model.PredictW(settingsW), Is.EqualTo(rig.Sim.Truth.Present().DrawsW[1]).Within(1).Percent);
        }
    }

    [Test]
    public void A_draw_that_depends_on_nothing_has_no_efficiency_and_says_why()
    {
        var radio = Calibrations.Of(Rig.Small("amplifier: shared, amplifier_law: flat, p_dyn: 0 mW, p_sta: 900 mW")).Radio();
        Assert.That(radio.PaEfficiency, Is.Null);
        Assert.That(radio.Unknown["pa_efficiency"], Does.Contain("does not rise"));
        Assert.That(radio.PDynW, Has.Property("BelowResolution").True.And.Property("Value").InRange(0, 1e-3));
        Assert.That(radio.PStaW!.Value, Is.EqualTo(0.9).Within(0.5).Percent);
    }

    [Test]
    public void One_power_setting_gives_the_sum_and_no_number_for_its_parts()
    {
        using var rig = new Rig(Rig.Small("min_level: 18 dBm"));
        var radio = rig.Calibrate().Radio();
        Assert.That(new[] { radio.PDynW, radio.PaEfficiency, radio.PFixedW }, Is.All.Null);
        Assert.That(
            radio.Unknown.Keys,
            Is.EquivalentTo(radio.Estimates().Where(pair => pair.Estimate is null).Select(pair => pair.Field)));
        Assert.That(radio.Curve.Single().SupplyW, Is.EqualTo(rig.Sim.Truth.Radio("ue1").Curve[0].SupplyW).Within(0.3).Percent);
    }

    [TestCase("per_link")]
    [TestCase("shared")]
    public void A_square_root_amplifier_is_extended_to_zero_output(string amplifier)
    {
        using var rig = new Rig(Rig.Small($"amplifier: {amplifier}, amplifier_law: sqrt, min_level: -10 dBm"));
        var (radio, truth) = (rig.Calibrate().Radio(), rig.Sim.Truth.Radio("ue1"));
        Assert.That(radio.Model, Is.EqualTo(DrawModel.Curve));
        Assert.That(radio.PStaW!.Value, Is.EqualTo(truth.PStaW).Within(1e-3));
        Assert.That(radio.PDynW!.Value, Is.EqualTo(truth.PDynW).Within(1e-3));
        Assert.That(radio.Notes[0], Does.Contain(amplifier == "shared" ? "p_sta_w" : "p_dyn_w"));
    }

    [Test]
    public void A_shared_amplifiers_compression_is_followed_up_to_its_cap()
    {
        using var rig = new Rig(Rig.Small("amplifier: shared, compression: 1 dB", top: Cable));
        var user = rig.Model(rig.Calibrate()).Users[0];
        double[] settingsW = [user.SettingsW[^1], user.SettingsW[^1], user.SettingsW[3]];
        rig.Bench.Apply(new BenchSetting(rig.Bench).Transmit(user.Radio, settingsW));
        Assert.That(user.ToOutputsW(settingsW), Is.EqualTo(rig.Sim.Truth.Present().OutputsW).Within(1).Percent);
        Assert.That(user.OutputW(settingsW[2]), Is.GreaterThan(1.08 * user.ToOutputsW(settingsW)[2]));
    }

    [Test]
    public void Monitors_without_noise_still_give_intervals_that_hold_the_truth()
    {
        using var rig = new Rig(Rig.Small("shunt_noise: 0 V, bus_noise: 0 V", "shunt_noise: 0 V, bus_noise: 0 V"));
        foreach (var radio in rig.Calibrate().Radios)
        {
            Assert.That(radio.Model, Is.EqualTo(DrawModel.Linear));
            foreach (var (field, estimate, truth) in radio.Against(rig.Sim.Truth.Radio(radio.Name)))
            {
                Assert.That(estimate.Value, Is.EqualTo(truth).Within(estimate.U95), field);
            }
        }
    }

    [Test]
    public void A_power_meters_table_gives_the_output_and_bounds_the_settings()
    {
        using var folder = new TempFolder();
        folder.Write("meter.csv", "setting_dbm,output_dbm\n6,3\n10,7\n14,11\n");
        var spec = "links: 3, output_table: meter.csv, rails: { shunt: 200 mOhm }";
        using var rig = new Rig(Rig.Small("output_offset: -3 dB", top: Cable, spec: spec, path: folder.PathOf("bench.yaml")));
        var file = rig.Calibrate();
        Assert.That(file.Radio().OutputSource, Is.EqualTo(OutputSource.Table));
        Assert.That(file.Radio().PaEfficiency!.Value, Is.EqualTo(0.38).Within(1).Percent);
        Assert.That(
            rig.Model(file).Users[0].SettingsW.Select(Wording.Dbm),
            Is.EqualTo(new[] { 6.0, 8, 10, 12, 14 }).Within(1e-9));
    }

    [Test]
    public void Without_a_cable_or_a_table_the_efficiency_is_labelled_nominal()
    {
        var radio = Calibrations.Of(Rig.Small("output_offset: -3 dB")).Radio();
        Assert.That(radio.PaEfficiency!.Value, Is.EqualTo(2 * 0.38).Within(1).Percent);
        Assert.That(radio.Notes, Has.Some.Contain("nominal"));
    }

    [Test]
    public void A_loss_that_is_far_from_the_stated_one_is_reported_and_not_believed()
    {
        var file = Calibrations.Of(Rig.Small("output_offset: -10 dB", top: Cable));
        Assert.That(file.Warnings, Has.One.Contain("-10.0 dB"));
        Assert.That(file.Radio().Settings[0].RfW, Is.EqualTo(file.Radio().Settings[0].SettingW).Within(1).Percent);
    }

    [Test]
    public void A_shunt_stated_ten_times_too_large_is_suspected() => Assert.That(
        Calibrations.Of(Rig.Small("real_shunt: 20 mOhm")).Warnings, Has.Some.Contain("its shunt's value is wrong"));

    [Test]
    public void On_a_bench_that_is_always_cabled_a_users_own_loss_does_not_enter_its_efficiency()
    {
        var file = Calibrations.Of(Rig.Small("output_offset: -4 dB", top: "cabled_path: { loss: 85 dB }"));
        Assert.That(file.Warnings, Is.Empty);
        Assert.That(file.Radio().OutputSource, Is.EqualTo(OutputSource.Cable));
        Assert.That(file.Radio().Settings[0].RfW, Is.EqualTo(file.Radio().Settings[0].SettingW).Within(1).Percent);
    }

    [TestCase("saturation: -72 dBm", "85 dB", "3 of 9 settings")]
    [TestCase("", "133 dB", "3 of 9 settings")]
    [TestCase("", "170 dB", "not heard clearly")]
    public void Settings_that_the_receiver_cannot_hear_are_inferred_with_a_warning(string ap, string loss, string warning)
    {
        var file = Calibrations.Of(Rig.Small(ap: ap, top: $"cabled_path: {{ loss: {loss}, switched: true }}"));
        Assert.That(file.Warnings, Has.Some.Contain(warning));
        Assert.That(file.Radio().Settings.Select(setting => setting.RfW / setting.SettingW), Is.All.EqualTo(1).Within(0.03));
    }
}
