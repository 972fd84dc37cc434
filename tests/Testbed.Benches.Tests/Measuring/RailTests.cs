using Testbed.Hardware;
using Testbed.Hardware.Monitors;
using Testbed.Simulation.Faults;
using static Testbed.Benches.Tests.SmallBench;

namespace Testbed.Benches.Tests.Measuring;

public sealed class RailTests
{
    [TestCase("{ shunt: 100 mOhm }", "")]
    [TestCase("{ shunt: 100 mOhm, chip: ina226 }", "")]
    [TestCase("{ shunt: 100 mOhm, reversed: true }", "radios: { ue1: { shunt_reversed: true } }")]
    [TestCase("{ shunt: 100 mOhm, via: ap, address: 0x45 }", "")]
    [TestCase(
        "[{ name: a, shunt: 100 mOhm, mux: { channel: 1 } }, { name: b, shunt: 200 mOhm, mux: { address: 0x71, channel: 1 } }]",
        "")]
    public void However_a_radio_is_monitored_its_true_draw_is_measured(string rails, string simulation)
    {
        using var rig = new SmallBench(simulation: simulation, rails: rails);
        rig.SendAll();

        Assert.That(
            rig.Bench.Measure(Ms(200)).Draws[1].PowerW, Is.EqualTo(rig.Sim.Truth.Present().DrawsW[1]).Within(0.2).Percent);
    }

    [Test]
    public void Each_load_is_measured_on_the_narrowest_range_that_holds_it()
    {
        using var rig = new SmallBench(simulation: "users: { supply: 12 V }", rails: "{ shunt: 1 Ohm }");
        var ranges = new[] { 0.001, 0.3, 0.05, 0.001 }.Select(powerW =>
        {
            rig.SendAll(powerW);
            return rig.Bench.Measure(Ms(200)).Draws[1].Rails[0].Select(sample => sample.Range).Distinct().Single();
        });

        Assert.That(ranges, Is.EqualTo(new[] { 0, 3, 1, 0 }));
    }

    [Test]
    public void A_load_that_outgrows_its_range_is_measured_again_and_never_clipped()
    {
        using var rig = new SmallBench(simulation: "users: { supply: 12 V }", rails: "{ shunt: 1 Ohm }");
        rig.SendAll(0.01);
        rig.Bench.Measure(Ms(50));
        rig.Sim.SetExtraDraw("ue1", 3);

        Assert.That(rig.Bench.Measure(Ms(50)).Draws[1].PowerW, Is.EqualTo(rig.Sim.Truth.Present().DrawsW[1]).Within(0.2).Percent);
    }

    [TestCase("{ shunt: 2 Ohm }", "", "Use a smaller shunt")]
    [TestCase("{ shunt: 100 mOhm }", "radios: { ue1: { shunt_reversed: true } }", "Swap IN+ and IN-")]
    public void A_reading_that_cannot_be_right_is_never_returned(string rails, string simulation, string mend)
    {
        using var rig = new SmallBench(simulation: simulation, rails: rails);
        rig.SendAll(0.3);

        Assert.That(() => rig.Bench.Measure(Ms(50)), Throws.InstanceOf<HardwareException>().With.Message.Contains(mend));
    }

    [TestCase("", 0.1, 0.102)]
    [TestCase("users: { shunt_noise: 0 V, bus_noise: 0 V }", 0.01, 0.2)]
    public void A_reading_that_stops_following_its_load_is_caught(string simulation, double fromW, double toW)
    {
        using var rig = new SmallBench(simulation: simulation);
        foreach (var powerW in new[] { 0.1, fromW })
        {
            rig.SendAll(powerW);
            rig.Bench.Measure(Ms(50));
        }

        rig.Sim.Faults.Inject(FaultKind.StuckReading, "ue1", duration: TimeSpan.FromSeconds(5));
        rig.SendAll(toW);
        Assert.That(
            () => rig.Bench.Measure(Ms(50)),
            Throws.TypeOf<DisturbanceException>().With.Property("Cause").EqualTo(Disturbance.MonitorStuck));
    }

    [Test]
    public void Changes_too_small_to_see_are_not_taken_for_a_stuck_reading(
        [Values("", "users: { shunt_noise: 0 V, bus_noise: 0 V }")] string simulation)
    {
        using var rig = new SmallBench(simulation: simulation);
        var random = new Random(1);
        for (var step = 0; step < 300; step++)
        {
            rig.SendAll(step < 20 ? 0.3 / (1 + step) : 1e-5 * (1 + random.NextDouble()));
            rig.Bench.Measure(Ms(20), new() { WidestRange = true });
        }

        Assert.That(rig.Bench.TakeFaults(), Is.Empty);
    }

    [Test]
    public void A_monitor_that_sticks_on_an_abandoned_conversion_is_waited_out()
    {
        using var rig = new SmallBench();
        rig.SendAll();
        rig.Sim.Faults.Inject(FaultKind.Reboot, "ue2", after: Ms(50));
        rig.Sim.Faults.Inject(FaultKind.StuckReading, "ue1", after: Ms(90), duration: TimeSpan.FromSeconds(5));
        Assert.That(() => rig.Bench.Measure(Ms(300)), Throws.TypeOf<DisturbanceException>());

        rig.Bench.Apply(new BenchSetting(rig.Bench));
        Assert.That(rig.Bench.Measure(Ms(100)).Draws[1].PowerW, Is.EqualTo(rig.Sim.Truth.Present().DrawsW[1]).Within(2e-3));
    }

    [Test]
    public void The_coarse_conversion_that_picks_the_range_never_passes_for_the_average()
    {
        using var rig = new SmallBench();
        rig.SendAll();
        rig.Sim.Faults.Inject(FaultKind.StuckReading, "ue1", after: Ms(10), duration: TimeSpan.FromSeconds(5));

        Assert.That(
            () => rig.Bench.Measure(Ms(100)),
            Throws.TypeOf<DisturbanceException>().With.Property("Cause").EqualTo(Disturbance.MonitorStuck));
    }

    [Test]
    public void A_scripts_own_monitor_is_read_and_its_steady_reading_is_not_called_stuck()
    {
        using var rig = new SmallBench(
            rails: "{ chip: custom }", options: new BenchOptions { CustomMonitor = (_, _) => new SteadyMonitor() });
        foreach (var powerW in new[] { 0.01, 0.1, 0.2, 0.01 })
        {
            rig.SendAll(powerW);
            Assert.That(rig.Bench.Measure(Ms(50)).Draws[1].PowerW, Is.EqualTo(2.5));
        }
    }

    [Test]
    public void A_moment_of_reverse_current_is_not_taken_for_a_reversed_shunt()
    {
        var monitor = new SteadyMonitor { ShortestReadsA = -0.1 };
        using var rig = new SmallBench(rails: "{ chip: custom }", options: new() { CustomMonitor = (_, _) => monitor });
        rig.SendAll();

        Assert.That(rig.Bench.Measure(Ms(100)).Draws[1].PowerW, Is.EqualTo(2.5));
    }

    private sealed class SteadyMonitor : IPowerMonitor
    {
        private bool isShortest;

        public double ShortestReadsA { get; init; } = 0.5;

        public MonitorAccuracy Accuracy { get; } = new()
        {
            Ranges = [new(1, 0), new(2, 0)],
            CurrentStepA = 1e-3,
            BusStepV = 1e-3,
            CurrentGainLimit = 0,
            BusGainLimit = 0,
        };

        public void Initialize()
        {
        }

        public TimeSpan Start(TimeSpan longest, int range)
        {
            isShortest = longest == TimeSpan.Zero;
            return longest;
        }

        public PowerSample? Read() => new PowerSample(isShortest ? ShortestReadsA : 0.5, 5);
    }
}
