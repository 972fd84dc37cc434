using MathNet.Numerics.Distributions;
using Testbed.Calibration.Comparing;
using Testbed.Calibration.Format;
using Testbed.Calibration.Tests.Support;
using Testbed.Calibration.Tests.Tables;
using Testbed.Calibration.Tests.Trimming;
using Testbed.Calibration.Trimming;

namespace Testbed.Calibration.Tests.Comparing;

internal sealed class ComparisonTests
{
    [Test]
    public void A_bench_that_has_not_changed_shows_nothing([Range(1, 10)] int seed)
    {
        using var rig = new Rig(Rig.Shipped("sim-small"), seed);
        var comparison = Comparison.Of(rig.Calibrate(), rig.Calibrate());
        Assert.That(comparison.Changes.Where(change => change.Moved), Is.Empty);
        Assert.That(comparison.Differences, Is.Empty);
    }

    [Test]
    public void A_radio_that_draws_more_is_named_and_no_other()
    {
        using var rig = new Rig(Rig.Shipped("sim-small"));
        var old = rig.Calibrate();
        rig.Sim.SetExtraDraw("ue2", 0.05);
        var moved = Comparison.Of(old, rig.Calibrate()).Changes.Where(change => change.Moved).ToArray();
        Assert.That(moved.Select(change => change.Radio), Is.All.EqualTo("ue2"));
        Assert.That(moved.Select(change => change.Field), Does.Contain("curve_w").And.Not.Contain("output_w"));
    }

    [Test]
    public void A_loss_of_output_is_told_from_a_change_of_draw()
    {
        const string Cable = "cabled_path: { loss: 85 dB, switched: true }";
        var (old, weak) = (
            Calibrations.Of(Rig.Small(top: Cable)),
            Calibrations.Of(Rig.Small("output_offset: -1 dB, pa_efficiency: 0.3018", top: Cable)));
        var moved = Comparison.Of(old, weak).Changes.Where(change => change.Moved).Select(change => change.Field);
        Assert.That(string.Join(' ', moved), Is.EqualTo("pa_efficiency output_w"));
    }

    [Test]
    public void Noise_seldom_moves_a_curve_whose_monitor_is_trimmed()
    {
        using var folder = new TempFolder();
        var file = Rig.Small("amplifier: shared, amplifier_law: sqrt, monitor_errors: datasheet, shunt_noise: 300 uV");
        var alarms = Enumerable.Range(1, 30).Count(seed =>
        {
            using var rig = new Rig(file, seed);
            var trims = TrimTests.Add(TrimTests.Add(new TrimFile(), rig, awake: false), rig, awake: true);
            var options = Rig.Options with { TrimsPath = folder.Write("trims.json", StoredJson.Write(trims)) };
            return Comparison.Of(rig.Calibrate(options), rig.Calibrate(options)).Moved;
        });

        Assert.That(alarms, Is.LessThanOrEqualTo(1));
    }

    [Test]
    public void Two_tables_of_one_radio_seldom_differ_and_one_per_cent_more_draw_shows()
    {
        var random = new Random(1);

        var alarms = Enumerable.Range(0, 100).Count(_ => Comparison.Of(Table(random, 5), Table(random, 5)).Moved);
        var changed = Comparison.Of(Table(random, 5), Table(random, 5, scale: 1.01));

        Assert.That(alarms, Is.LessThanOrEqualTo(5));
        Assert.That(changed.Changes.Where(change => change.Moved).Select(change => change.Field), Does.Contain("curve_w"));
    }

    [Test]
    public void A_curve_without_intervals_is_said_not_to_be_compared()
    {
        var random = new Random(1);

        var comparison = Comparison.Of(Table(random, 1), Table(random, 5));

        Assert.That(comparison.Moved, Is.False);
        Assert.That(comparison.Differences, Has.One.Contain("curve is not compared"));
    }

    [Test]
    public void Other_devices_radios_and_plans_are_listed()
    {
        var differences = Comparison.Of(Calibrations.Of(Rig.Small()), Calibrations.Of(Rig.Shipped("sim-small"), 2)).Differences;
        Assert.That(
            differences,
            Has.Some.Contain("ue2 is only in").And.Some.Contain("The plan was").And.Some.Contain("ue1 was the device"));
    }

    /// <summary>A curved amplifier, with 0.1 % of noise on its draw and 0.02 dB on its output.</summary>
    private static CalibrationFile Table(Random random, int repeats, double scale = 1)
    {
        var rows =
            from dbm in Enumerable.Range(0, 21)
            from repeat in Enumerable.Range(0, repeats)
            let drawMw = scale * (50 + (30 * Math.Pow(10, dbm / 20.0))) * Normal.Sample(random, 1, 0.001)
            select FormattableString.Invariant($"{dbm},{Normal.Sample(random, dbm, 0.02)},{drawMw}");
        return TableReadingTests.Fit("set_dbm,rf_dbm,supply_mw\n" + string.Join('\n', rows));
    }
}
