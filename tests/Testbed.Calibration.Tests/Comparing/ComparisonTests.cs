using Testbed.Calibration.Comparing;
using Testbed.Calibration.Tests.Support;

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
    public void Other_devices_radios_and_plans_are_listed()
    {
        var differences = Comparison.Of(Calibrations.Of(Rig.Small()), Calibrations.Of(Rig.Shipped("sim-small"), 2)).Differences;
        Assert.That(
            differences,
            Has.Some.Contain("ue2 is only in").And.Some.Contain("The plan was").And.Some.Contain("ue1 was the device"));
    }
}
