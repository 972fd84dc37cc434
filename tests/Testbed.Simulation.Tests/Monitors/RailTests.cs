using MathNet.Numerics.Statistics;
using Testbed.Benches;
using Testbed.Benches.Measuring;
using Testbed.Hardware;
using Testbed.Simulation.Tests.Support;

namespace Testbed.Simulation.Tests.Monitors;

public class RailTests
{
    private const string TwoBehindMux =
        "[{ name: logic, shunt: 1 Ohm, mux: { channel: 0 } }, { name: pa, shunt: 100 mOhm, mux: { channel: 5 } }]";

    [TestCase("{ shunt: 100 mOhm, shunt_tolerance: 0 % }", 0x27FB, 10, 0.5)]
    [TestCase("{ shunt: 100 mOhm, shunt_tolerance: 0 %, grade: b }", 0x3FFB, 10, 0.3)]
    [TestCase("{ shunt: 100 mOhm, shunt_tolerance: 0 % }", 0x3FFB, 20, 0.5)]
    [TestCase("{ shunt: 100 mOhm, shunt_tolerance: 0 %, chip: ina226 }", 0x4123, 4, 0.1)]
    public void Errors_fill_the_datasheets_limits_and_stay_inside(string rails, int config, int offsetSteps, double gainPercent)
    {
        // Awake, the load takes 375 mA.
        var file =
            Rig.Small("users: { p_sta: 4.4859375 W, monitor_errors: datasheet, shunt_noise: 0 V, level_step: 5 dB }", rails);
        var steps = rails.Contains("ina226", StringComparison.Ordinal) ? 15_000.0 : 3750;
        var chips = Enumerable.Range(0, 150).Select(seed =>
        {
            using var bench = new BareBench(file, seed);
            var zero = bench.Shunt(config);
            bench.Wake();
            return (Zero: (double)zero, GainPercent: 100 * (((bench.Shunt(config) - zero) / steps) - 1));
        }).ToArray();
        AssertUniform([.. chips.Select(chip => chip.Zero / offsetSteps)]);
        AssertUniform([.. chips.Select(chip => chip.GainPercent / gainPercent)]);

        static void AssertUniform(double[] shares)
        {
            Assert.That(shares.MaximumAbsolute(), Is.InRange(0.9, 1.1));
            Assert.That(shares.RootMeanSquare(), Is.EqualTo(1 / Math.Sqrt(3)).Within(0.07));
        }
    }

    [Test]
    public void Averaging_shrinks_the_noise([Values(1, 16)] int samples)
    {
        using var bench = new BareBench(Rig.Small("users: { shunt_noise: 400 uV }"));
        var readings = Enumerable.Range(0, 1000).Select(_ => (double)bench.Shunt(samples == 1 ? 0x399B : 0x39E3));
        Assert.That(readings.StandardDeviation(), Is.EqualTo(40 / Math.Sqrt(samples)).Within(8).Percent);
    }

    [Test]
    public void The_rail_droops_under_load_and_the_power_stays_right()
    {
        using var rig = new Rig(Rig.Small("users: { p_idle: 4 W, supply: 5 V, source_resistance: 900 mOhm }"));
        var sample = rig.Bench.Measure(Rig.Ms(100)).Draws[1].Rails[0][0];
        Assert.That(new[] { sample.BusV, sample.CurrentA }, Is.EqualTo(new[] { 4, 1 }).Within(0.005));
    }

    [Test]
    public void Ripple_shows_in_short_conversions()
    {
        using var rig = new Rig(Rig.Small("users: { ripple: 200 mV, ripple_frequency: 47 Hz }"));
        var busV = rig.Bench.Measure(Rig.Ms(120), new MeasureOptions { Samples = 100 })
            .Draws[1].Rails[0].Select(sample => sample.BusV);
        Assert.That(busV.StandardDeviation(), Is.EqualTo(0.2 / Math.Sqrt(2)).Within(5).Percent);
    }

    [Test]
    public void Rails_behind_a_multiplexer_split_the_circuits_from_the_amplifier()
    {
        using var rig = new Rig(Rig.Small("users: { p_dyn: 20 mW, rails: { logic: { supply: 3.3 V } } }", TwoBehindMux));
        rig.Send(0.1, 0, 0);
        var rails = rig.Bench.Measure(Rig.Ms(100)).Draws[1].Rails;
        Assert.That(rails.Select(rail => rail[0].PowerW), Is.EqualTo(new[] { 0.12, 0.1 / 0.38 }).Within(0.0015));
        Assert.That(rails.Select(rail => rail[0].BusV), Is.EqualTo(new[] { 3.26, 12 }).Within(0.01));
    }

    [Test]
    public void A_multiplexer_hides_closed_channels_and_lets_two_open_ones_collide()
    {
        using var bench = new BareBench(Rig.Small("radios: { ue1: { rails: { pa: { real_chip: ina226 } } } }", TwoBehindMux));
        Assert.That(bench.Ask("I2C:XFER 40,00,2"), Is.EqualTo("ERR 9,NACK"));
        Assert.That(new[] { "01", "20", "21" }.Select(ConfigWith), Is.EqualTo(new[] { 0x399F, 0x4127, 0x399F & 0x4127 }));
        Assert.That(bench.Ask("I2C:XFER 70,,1"), Is.EqualTo("21"));

        int ConfigWith(string channels) => bench.Ask($"I2C:XFER 70,{channels},0") == "OK" ? bench.Read(0) : -1;
    }

    [TestCase("ue1: { monitor_on: ue2 }, ue2: { monitor_on: ue1/main }", "", 0, 1)]
    [TestCase("ue1: { real_shunt: 10 mOhm }", "", 0.1, 0)]
    [TestCase("ue1: { shunt_reversed: true }", "", -1, 0)]
    [TestCase("", ", reversed: true", 1, 0)]
    public void A_wiring_mistake_shows_in_the_readings(string radios, string rail, double firstW, double secondW)
    {
        var file = Rig.Small($"users: {{ p_sta: 1 W }}, radios: {{ {radios} }}", $"{{ shunt: 100 mOhm{rail} }}");
        using var bench = Bench.Open(file, new SimulatedBench(file), new BenchOptions { Diagnosing = true });
        bench.Apply(new BenchSetting(bench).Wake(bench.Users[0]));
        Assert.That(
            bench.Measure(Rig.Ms(100)).Draws.Skip(1).Select(draw => draw.PowerW),
            Is.EqualTo(new[] { firstW, secondW }).Within(0.002));
    }

    [TestCase("real_chip: ina226", "ue1/main: the chip is an INA226")]
    [TestCase("real_chip: none", "ue1/main: nothing answers at 0x40")]
    [TestCase("missing: true", "ue1: the simulated radio is not plugged in")]
    public void A_wrong_or_missing_device_stops_the_bench_from_opening(string keys, string message) => Assert.That(
        () => new Rig(Rig.Small($"radios: {{ ue1: {{ {keys} }} }}")),
        Throws.InstanceOf<HardwareException>().With.Message.StartsWith(message));
}
