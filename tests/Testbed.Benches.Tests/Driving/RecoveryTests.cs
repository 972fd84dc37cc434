using Testbed.Hardware;
using Testbed.Simulation.Faults;
using static Testbed.Benches.Tests.SmallBench;

namespace Testbed.Benches.Tests.Driving;

public sealed class RecoveryTests
{
    [Test]
    public void A_retry_that_succeeds_leaves_the_measurement_whole(
        [Values(
            "DroppedRequest", "GarbledRequest", "DuplicatedRequest", "LateRequest",
            "DroppedReply", "GarbledReply", "DuplicatedReply", "LateReply", "Nack")]
        string kind,
        [Values("ap", "ue1")] string radio)
    {
        using var rig = new SmallBench();
        rig.SendAll();
        rig.Sim.Faults.Inject(Enum.Parse<FaultKind>(kind), radio, after: Ms(100));

        Assert.That(rig.Bench.Measure(Ms(300)).PowerW, Is.EqualTo(rig.Sim.Truth.Present().PowerW).Within(0.1).Percent);
        Assert.That(rig.Sim.Faults.Injected.Count(), Is.EqualTo(1));
    }

    [TestCase("Reboot", "ue1", 100)]
    [TestCase("Reboot", "ap", 100)]
    [TestCase("Reboot", "ue2", 299)]
    [TestCase("Unplug", "ue1", 100)]
    [TestCase("BrownOut", "ue1", 50)]
    public void A_fault_in_the_window_voids_it_and_the_next_one_is_right(string kind, string radio, int atMs)
    {
        using var rig = new SmallBench();
        rig.SendAll();
        rig.Sim.Faults.Inject(Enum.Parse<FaultKind>(kind), radio, after: Ms(atMs));

        Assert.That(() => rig.Bench.Measure(Ms(300)), Throws.TypeOf<DisturbanceException>().With.Message.StartsWith(radio));
        Assert.That(rig.IsSilent && rig.Bench.TakeFaults().Count(fault => fault.VoidedMeasurement) == 1);
        rig.SendAll();
        Assert.That(rig.Bench.Measure(Ms(300)).PowerW, Is.EqualTo(rig.Sim.Truth.Present().PowerW).Within(0.1).Percent);
    }

    [Test]
    public void A_restart_between_measurements_is_mended_by_the_next_setting()
    {
        using var rig = new SmallBench();
        rig.Sim.Faults.Inject(FaultKind.Reboot, "ue1");
        rig.Sim.Clock.Sleep(TimeSpan.FromSeconds(5));

        Assert.That(rig.SendAll().PowersW(rig.Ue1), Is.All.EqualTo(0.1).Within(1e-12));
        Assert.That(
            rig.Bench.TakeFaults().Select(fault => (fault.Cause, fault.VoidedMeasurement)),
            Is.EqualTo(new[] { ((Disturbance?)Disturbance.Restart, false) }));
    }

    [Test]
    public void A_radio_that_stays_away_ends_the_work_with_the_others_silent_meanwhile()
    {
        using var rig = new SmallBench("timing: { reconnect: 3 s }");
        rig.SendAll();
        rig.Sim.Faults.Inject(FaultKind.Unplug, "ue1", after: Ms(10), duration: TimeSpan.MaxValue);

        Assert.That(
            () => rig.Bench.Measure(Ms(300)),
            Throws.TypeOf<HardwareException>().With.Message.StartsWith("ue1: it did not come back within 3 s"));
        Assert.That(
            rig.Sim.Truth.Applied.Last(applied => applied.Radio == "ue2"),
            Has.Property("IsTransmitting").False.And.Property("At").LessThan(rig.Opened + Ms(200)));
    }

    [Test]
    public void Closing_warns_of_each_radio_that_does_not_confirm_that_it_is_off([Values] bool unplugged)
    {
        var warnings = new List<string>();
        using (var rig = new SmallBench(options: new BenchOptions { Warn = warnings.Add }))
        {
            rig.SendAll();
            rig.Sim.Faults.Inject(unplugged ? FaultKind.Unplug : FaultKind.DroppedReply, "ue1");
        }

        Assert.That(warnings, Has.Count.EqualTo(unplugged ? 1 : 0).And.All.StartsWith("ue1 did not confirm that it is off"));
    }

    [Test]
    public void A_long_wait_keeps_the_radios_alive_and_a_controller_that_does_nothing_does_not()
    {
        using var rig = new SmallBench();
        rig.SendAll();
        rig.Bench.Wait(TimeSpan.FromSeconds(10));
        Assert.That(rig.IsSilent, Is.False);

        rig.Sim.Clock.Sleep(TimeSpan.FromSeconds(1));
        Assert.That(rig.IsSilent);
        Assert.That(
            () => rig.Bench.Measure(Ms(10)),
            Throws.TypeOf<DisturbanceException>().With.Property("Cause").EqualTo(Disturbance.Watchdog));
    }
}
