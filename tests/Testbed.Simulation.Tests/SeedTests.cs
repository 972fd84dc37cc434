using Testbed.Benches;
using Testbed.Simulation.Tests.Support;
using Testbed.Simulation.Truths;

namespace Testbed.Simulation.Tests;

public class SeedTests
{
    [Test]
    public void The_argument_wins_over_the_files_seed_which_wins_over_one() => Assert.That(
        new[] { Make("seed: 5", 9).Seed, Make("seed: 5").Seed, Make("").Seed }, Is.EqualTo(new[] { 9, 5, 1 }));

    [Test]
    public void A_seed_repeats_every_reading_and_another_does_not()
    {
        var first = Readings(3);
        Assert.That(Readings(3), Is.EqualTo(first));
        Assert.That(Readings(4), Is.Not.EqualTo(first));

        static double[] Readings(int seed)
        {
            using var rig = new Rig(Rig.Shipped("sim-small"), seed);
            var measurement = rig.Sound();
            return [.. measurement.Received.Select(link => link.PowerW), measurement.PowerW];
        }
    }

    [Test]
    public void Other_devices_have_other_serial_numbers()
    {
        RadioTruth[] radios = [.. Make("", 1).Truth.Radios, .. Make("", 2).Truth.Radios];
        Assert.That(radios.Select(radio => radio.Serial), Is.Unique);
        Assert.That(radios.Where(radio => radio.Role == "user").Select(radio => radio.PDynW), Is.Unique);
    }

    [Test]
    public void A_device_seed_pins_the_devices_while_the_air_changes()
    {
        var (first, second) = (Make("device_seed: 8", 1).Truth, Make("device_seed: 8", 2).Truth);
        Assert.That(
            second.Radios.Select(radio => (radio.Serial, radio.PDynW)),
            Is.EqualTo(first.Radios.Select(radio => (radio.Serial, radio.PDynW))));
        Assert.That(second.Present().Gains, Is.Not.EqualTo(first.Present().Gains));
    }

    [Test]
    public void Editing_a_draw_changes_neither_the_serial_number_nor_any_other_parameter()
    {
        var (before, after) = (Make("").Truth.Radio("ue1"), Make("users: { p_sta: { from: 1 W, to: 2 W } }").Truth.Radio("ue1"));
        Assert.That((after.Serial, after.PDynW), Is.EqualTo((before.Serial, before.PDynW)));
        Assert.That(after.PStaW, Is.InRange(1, 2));
    }

    [Test]
    public void A_resumed_run_keeps_its_devices_and_goes_on_with_the_same_channels_in_new_noise()
    {
        using var whole = new Rig(Rig.Small(""));
        using var resumed = new Rig(Rig.Small(""), epoch: 2);
        Assert.That(resumed.Listen().Received, Is.Not.EqualTo(whole.Listen().Received));
        whole.Sound();
        whole.Sound();
        Assert.That(resumed.Truth.Present().Gains, Is.Not.EqualTo(whole.Truth.Present().Gains));
        whole.Sound();
        resumed.Sound();
        Assert.That(resumed.Truth.Present().Gains, Is.EqualTo(whole.Truth.Present().Gains));
        Assert.That(
            resumed.Bench.Radios.Select(radio => radio.Identity), Is.EqualTo(whole.Bench.Radios.Select(radio => radio.Identity)));
        Assert.That(resumed.Truth.Radio("ue1").PDynW, Is.EqualTo(whole.Truth.Radio("ue1").PDynW));
    }

    [Test]
    public void Only_the_latest_history_is_kept_and_a_listener_gets_it_all()
    {
        using var rig = new Rig(Rig.Small(""));
        var heard = 0;
        rig.Truth.Applied.Added += _ => heard++;
        for (var step = 0; step < History<AppliedPower>.Kept + 10; step++)
        {
            rig.Bench.Apply(new BenchSetting(rig.Bench).Transmit(rig.Bench.Users[0], [0.001 * (1 + (step % 2)), 0, 0]));
        }

        Assert.That(
            (rig.Truth.Applied.Count(), heard), Is.EqualTo((History<AppliedPower>.Kept, History<AppliedPower>.Kept + 10)));
    }

    private static SimulatedBench Make(string simulation, int? seed = null) => new(Rig.Small(simulation), seed);
}
