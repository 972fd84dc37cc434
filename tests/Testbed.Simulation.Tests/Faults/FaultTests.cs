using Testbed.Simulation.Faults;
using Testbed.Simulation.Tests.Support;

namespace Testbed.Simulation.Tests.Faults;

public class FaultTests
{
    [TestCase(nameof(FaultKind.DroppedRequest), "", 0)]
    [TestCase(nameof(FaultKind.DuplicatedRequest), "0.00,OFF,OFF\n0.00,OFF,OFF", 2)]
    [TestCase(nameof(FaultKind.LateRequest), "", 0)]
    [TestCase(nameof(FaultKind.DroppedReply), "", 1)]
    [TestCase(nameof(FaultKind.DuplicatedReply), "0.00,OFF,OFF\n0.00,OFF,OFF", 1)]
    [TestCase(nameof(FaultKind.LateReply), "", 1)]
    public void A_lines_fault_strikes_the_chosen_line_in_the_chosen_direction(string kind, string reply, int timesApplied)
    {
        using var bench = new BareBench(Rig.Small(""));
        bench.Sim.Faults.Inject(Enum.Parse<FaultKind>(kind), "ue1", containing: "OFF,OFF");
        bench.Wake();
        Assert.That((bench.Ask("TX:POW 0,OFF,OFF"), bench.Sim.Truth.Applied.Count()), Is.EqualTo((reply, timesApplied)));
        Assert.That(bench.Sim.Faults.Injected.Single().Kind.ToString(), Is.EqualTo(kind));
    }

    [Test]
    public void A_late_line_arrives_on_time_with_those_behind_it_in_order([Values] bool request)
    {
        using var bench = new BareBench(Rig.Small(""));
        bench.Sim.Faults.Inject(request ? FaultKind.LateRequest : FaultKind.LateReply, "ue1", duration: Rig.Ms(300));
        Assert.That(bench.Ask("MODE?") + bench.Ask("SYST:WDOG?"), Is.Empty);
        Assert.That((bench.Take(1000), bench.Sim.Clock.Now), Is.EqualTo(("SLEEP\n800", Rig.Ms(300))));
    }

    [Test]
    public void A_garbled_line_is_never_the_one_that_was_sent()
    {
        using var bench = new BareBench(Rig.Small(""));
        var replies = Enumerable.Range(0, 200).Select(_ =>
        {
            bench.Sim.Faults.Inject(FaultKind.GarbledReply, "ue1");
            return bench.Ask("SYST:WDOG?\nSYST:WDOG?");
        }).ToArray();
        Assert.That(replies, Has.None.EqualTo("800\n800"));
        Assert.That(replies.Distinct().Count(), Is.GreaterThan(25));
    }

    [Test]
    public void The_watchdog_fires_at_its_true_time_however_late_anyone_looks()
    {
        using var bench = new BareBench(Rig.Small(""));
        bench.Wake();
        bench.Ask("SYST:WDOG 300\nTX:POW 0,OFF,OFF");
        bench.Wait(200);
        bench.Ask("*STB?");
        bench.Wait(3_600_000);
        Assert.That(Air(bench), Is.EqualTo(new[] { (0, true), (500, false) }));
        Assert.That(bench.Ask("*STB?"), Is.EqualTo("3"));
    }

    [Test]
    public void A_reboot_cuts_the_carrier_misses_requests_and_ends_with_noise_and_the_restart_flag()
    {
        using var bench = Transmitting("boot_noise: true, boot_time: 100 ms");
        bench.Sim.Faults.Inject(FaultKind.Reboot, "ue1", after: Rig.Ms(30));
        bench.Wait(50);
        Assert.That(bench.Ask("*STB?"), Is.Empty);
        Assert.That(
            (bench.Take(1000).Contains("boot:", StringComparison.Ordinal), bench.Sim.Clock.Now), Is.EqualTo((true, Rig.Ms(130))));
        Assert.That(bench.Ask("*STB?\nFREQ:PLAN?"), Is.EqualTo("1\nERR 6,STATE"));
        Assert.That(Air(bench), Is.EqualTo(new[] { (0, true), (30, false) }));
    }

    [TestCase(true, 30, "1")]
    [TestCase(false, 800, "2")]
    public void An_unplugged_port_is_dead_until_it_is_back_and_opened_again(bool cutsPower, int silentMs, string flags)
    {
        using var bench = Transmitting($"unplug_cuts_power: {cutsPower}");
        bench.Sim.Faults.Inject(FaultKind.Unplug, "ue1", after: Rig.Ms(30), duration: Rig.Ms(1000));
        Assert.That(() => bench.Take(100), Throws.TypeOf<IOException>());
        Assert.That(() => bench.Open("ue1"), Throws.TypeOf<IOException>());
        bench.Wait(1100);
        Assert.That(() => bench.Ask("*STB?"), Throws.TypeOf<IOException>());
        bench.Open("ue1");
        Assert.That(bench.Ask("*STB?"), Is.EqualTo(flags));
        Assert.That(Air(bench), Is.EqualTo(new[] { (0, true), (silentMs, false) }));
    }

    [Test]
    public void A_radio_may_never_come_back()
    {
        using var bench = new BareBench(Rig.Small("radios: { ue1: { faults: { unplug_every: 1 s, unplug_for: forever } } }"));
        bench.Sim.Faults.Inject(FaultKind.Unplug, "ue1", after: Rig.Ms(50_000), duration: Rig.Ms(1));
        bench.Wait(100_000);
        Assert.That(() => bench.Open("ue1"), Throws.TypeOf<IOException>());
        Assert.That(bench.Ask("MODE?", "ue2"), Is.EqualTo("SLEEP"));
    }

    [Test]
    public void A_nack_fails_one_transfer_and_a_brown_out_resets_the_registers()
    {
        using var bench = new BareBench(Rig.Small(""));
        bench.Write(0, 0x019B);
        bench.Write(5, 0x1000);
        bench.Sim.Faults.Inject(FaultKind.Nack, "ue1");
        Assert.That((bench.Ask("I2C:XFER 40,050000,0"), bench.Read(5)), Is.EqualTo(("ERR 9,NACK", 0x1000)));
        bench.Sim.Faults.Inject(FaultKind.BrownOut, "ue1/main");
        Assert.That((bench.Read(0), bench.Read(5)), Is.EqualTo((0x399F, 0)));
    }

    [Test]
    public void A_stuck_monitor_says_it_is_ready_and_repeats_itself_even_after_a_reset()
    {
        using var bench = new BareBench(Rig.Small("users: { p_idle: 1 W, p_sta: 1 W }"));
        var asleep = bench.Shunt(0x399B);
        bench.Sim.Faults.Inject(FaultKind.StuckReading, "ue1", duration: Rig.Ms(500));
        bench.Wake();
        Assert.That((bench.Shunt(0x399B), bench.Read(2) & 2, bench.Shunt(0x8000)), Is.EqualTo((asleep, 2, asleep)));
        Assert.That(bench.Shunt(0x399F), Is.EqualTo(2 * asleep).Within(5).Percent);
    }

    [TestCase("dropped_lines: 10 %", 380)]
    [TestCase("duplicated_lines: 10 %", 420)]
    [TestCase("late_lines: 10 %, late_by: 1 ms", 400)]
    [TestCase("garbled_lines: 10 %", 390)]
    [TestCase("i2c_nacks: 10 %", 200)]
    [TestCase("reboot_every: 300 ms", 200)]
    [TestCase("brown_out_every: 300 ms, stuck_every: 300 ms", 400)]
    public void Faults_come_at_the_files_rates(string keys, int expected)
    {
        using var bench = new BareBench(Rig.Small($"faults: {{ {keys} }}"));
        for (var request = 0; request < 2000; request++)
        {
            bench.Ask("I2C:XFER 40,00,2");
            bench.Wait(10);
        }

        Assert.That(bench.Sim.Faults.Injected.Count(), Is.EqualTo(expected).Within(3 * Math.Sqrt(expected)));
    }

    private static IEnumerable<(double Ms, bool On)> Air(BareBench bench) =>
        bench.Sim.Truth.Applied.Select(change => (change.At.TotalMilliseconds, change.IsTransmitting));

    private static BareBench Transmitting(string faults)
    {
        var bench = new BareBench(Rig.Small($"faults: {{ {faults} }}"));
        bench.Ask("*RST");
        bench.Wake(watchdogMs: 800);
        bench.Ask("TX:POW 0,OFF,OFF");
        return bench;
    }
}
