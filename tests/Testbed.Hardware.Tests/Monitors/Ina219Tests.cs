using Testbed.Hardware.Monitors;
using Testbed.Hardware.Timing;

namespace Testbed.Hardware.Tests.Monitors;

public sealed class Ina219Tests
{
    private ScriptedChip chip = null!;

    [SetUp]
    public void PowerUp() => chip = ScriptedChip.Ina219();

    [TearDown]
    public void PowerDown() => chip.Dispose();

    [TestCase(0.002, 0x07D0, 0x5D9A, 10.0, 11.98, 119.8, TestName = "The_datasheets_worked_example_gives_119_8_W")]
    [TestCase(0.1, 0xFFFF, 0x19CA, -0.0001, 3.3, -0.00033, TestName = "One_step_below_zero_is_a_small_negative_current")]
    [TestCase(0.1, 0x8300, 0x19CA, -3.2, 3.3, -10.56, TestName = "Negative_full_scale_keeps_its_sign")]
    [TestCase(0.1, 0x03E8, 0xBB82, 0.1, 24.0, 2.4, TestName = "A_24_V_bus_is_not_negative")]
    public void Registers_give(double shuntOhm, int shunt, int bus, double currentA, double busV, double powerW)
    {
        var sample = Convert(Open(shuntOhm), shunt, bus)!.Value;

        Assert.That(
            new[] { sample.CurrentA, sample.BusV, sample.PowerW },
            Is.EqualTo(new[] { currentA, busV, powerW }).Within(1e-9).Percent);
    }

    [TestCase(0, 0, 0x2443, 1.172)]
    [TestCase(20, 1, 0x2E63, 18.752)]
    [TestCase(85, 3, 0x3E7B, 84.384)]
    [TestCase(1000, 2, 0x37FB, 150.016)]
    public void A_conversion_is_triggered_with_the_averaging_that_fits(int longestMs, int range, int config, double takesMs)
    {
        var takes = Open().Start(TimeSpan.FromMilliseconds(longestMs), range);

        Assert.That(chip.Registers[0], Is.EqualTo(config));
        Assert.That(takes.TotalMilliseconds, Is.EqualTo(takesMs).Within(1e-6));
    }

    [Test]
    public void A_result_without_the_ready_flag_is_not_used() => Assert.That(Convert(Open(), 0x07D0, 0x5D98), Is.Null);

    [Test]
    public void Overflow_is_reported() =>
        Assert.That(
            () => Convert(Open(), 0x07D0, 0x5D9B), Throws.TypeOf<DisturbanceException>().With.Message.Contains("overflowed"));

    [Test]
    public void A_rail_over_26_V_ends_the_work() =>
        Assert.That(() => Convert(Open(), 1, (7000 << 3) | 2), Throws.TypeOf<HardwareException>().With.Message.Contains("26 V"));

    [Test]
    public void A_brown_out_during_a_conversion_voids_it()
    {
        var monitor = Open();
        monitor.Start(TimeSpan.FromMilliseconds(10), 0);
        chip.BrownOut();
        chip.Registers[2] = 0x5D9A;

        Assert.That(monitor.Read, Throws.TypeOf<DisturbanceException>().With.Property("Cause").EqualTo(Disturbance.MonitorReset));
    }

    [Test]
    public void Three_nacks_are_retried_and_four_are_a_fault()
    {
        var monitor = Open();
        chip.Nacks = 3;
        Assert.That(Convert(monitor, 100, 0x5D9A)?.CurrentA, Is.EqualTo(0.01).Within(1e-12));

        chip.Nacks = 4;
        Assert.That(monitor.Read, Throws.TypeOf<DisturbanceException>().With.Message.StartsWith("ue1/main: no acknowledge"));
    }

    [Test]
    public void The_ranges_and_their_offsets_are_the_datasheets()
    {
        var ranges = Open().Accuracy.Ranges;

        Assert.That(ranges.Select(range => range.FullScaleA), Is.EqualTo(new[] { 0.4, 0.8, 1.6, 3.2 }).Within(1e-12));
        Assert.That(ranges.Select(range => range.OffsetLimitA), Is.EqualTo(new[] { 1e-3, 1.25e-3, 1.5e-3, 2e-3 }).Within(1e-12));
    }

    [Test]
    public void An_INA226_is_not_taken_for_one()
    {
        chip = ScriptedChip.Ina226();

        Assert.That(() => Open(), Throws.TypeOf<HardwareException>().With.Message.Contains("Write 'chip: ina226'"));
    }

    private Ina219 Open(double shuntOhm = 0.1)
    {
        var monitor = new Ina219(new Registers("ue1/main", chip, new VirtualClock()), shuntOhm);
        monitor.Initialize();
        return monitor;
    }

    private PowerSample? Convert(Ina219 monitor, int shunt, int bus)
    {
        monitor.Start(TimeSpan.Zero, 3);
        (chip.Registers[1], chip.Registers[2]) = ((ushort)shunt, (ushort)bus);
        return monitor.Read();
    }
}
