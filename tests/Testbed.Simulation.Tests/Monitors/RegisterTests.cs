using Testbed.Simulation.Tests.Support;

namespace Testbed.Simulation.Tests.Monitors;

public class RegisterTests
{
    // 120 W at 12 V is the datasheets' 10 A. The shunt leaves 11.98 V at the load.
    private const string Example = "p_idle: 119.8 W, supply: 12 V, real_shunt: 2 mOhm";

    // 1 A through the 100 mOhm shunt.
    private const string OneAmpere = "p_idle: 11.9 W, supply: 12 V";

    [Test]
    public void The_ina219_gives_its_datasheets_worked_example()
    {
        using var bench = Quiet(Example);
        Assert.That(bench.Read(0), Is.EqualTo(0x399F));
        bench.Write(5, 0x5001);
        Assert.That(bench.Shunt(0x019F), Is.EqualTo(0x07D0));
        Assert.That(new[] { 5, 4, 2, 3, 2 }.Select(bench.Read), Is.EqualTo(new[] { 0x5000, 0x2710, 0x5D9A, 0x1766, 0x5D98 }));
    }

    [Test]
    public void The_ina226_gives_its_datasheets_worked_example_and_its_identity()
    {
        using var bench = Quiet(Example + ", real_chip: ina226");
        Assert.That(new[] { 0, 0xFE, 0xFF }.Select(bench.Read), Is.EqualTo(new[] { 0x4127, 0x5449, 0x2260 }));
        bench.Write(5, 0x0A00);
        Assert.That(bench.Shunt(0x4123), Is.EqualTo(0x1F40));
        Assert.That(new[] { 2, 4, 3, 6, 6 }.Select(bench.Read), Is.EqualTo(new[] { 0x2570, 0x2710, 0x12B8, 8, 0 }));
    }

    [TestCase("ina219", 0x3803, 0.168)]
    [TestCase("ina219", 0x399B, 1.064)]
    [TestCase("ina219", 0x3FF9, 68.096)]
    [TestCase("ina219", 0x3FFB, 136.192)]
    [TestCase("ina226", 0x4123, 2.2)]
    [TestCase("ina226", 0x441B, 11.648)]
    public void A_conversion_takes_its_datasheets_time(string chip, int config, double timeMs)
    {
        using var bench = Quiet($"{OneAmpere}, real_chip: {chip}");
        bench.Wait(50);
        bench.Write(0, config);
        bench.Wait(timeMs - 0.001);
        Assert.That(IsReady(), Is.False);
        bench.Wait(0.002);
        Assert.That(IsReady(), Is.True);

        bool IsReady() => (chip == "ina219" ? bench.Read(2) & 2 : bench.Read(6) & 8) != 0;
    }

    [TestCase(0x399B, 0)]
    [TestCase(0x399F, 10_000)]
    [TestCase(0x399E, 0)]
    [TestCase(0x399C, 0)]
    [TestCase(0x3998, 0)]
    public void Only_a_continuous_shunt_mode_follows_a_later_change(int config, int shunt)
    {
        using var bench = Quiet("p_sta: 11.9 W");
        bench.Shunt(config);
        bench.Wake();
        bench.Wait(50_000);
        Assert.That(bench.Read(1), Is.EqualTo(shunt));
    }

    [Test]
    public void A_conversion_averages_the_load_while_it_ran()
    {
        using var bench = Quiet("p_sta: 11.9 W");
        bench.Shunt(0x3FFB, waitMs: 68.096 * 0.75);
        bench.Wake();
        bench.Wait(500);
        bench.Ask("MODE SLEEP");
        Assert.That((bench.Read(1), bench.Read(2) >> 3), Is.EqualTo((2500, 11_900 / 4)));
    }

    [TestCase(0x219B, false, 4000)]
    [TestCase(0x299B, true, -8000)]
    [TestCase(0x319B, true, -10_000)]
    public void The_shunt_is_signed_and_clamps_at_its_range_without_a_flag(int config, bool reversed, int shunt)
    {
        using var bench = Quiet($"{OneAmpere}, shunt_reversed: {reversed}");
        Assert.That((bench.Shunt(config), bench.Read(2) & 1), Is.EqualTo((shunt, 0)));
    }

    [Test]
    public void Overflow_flags_the_arithmetic()
    {
        using var bench = Quiet(OneAmpere);
        bench.Write(5, 0x4000);
        bench.Shunt(0x399B);
        Assert.That(bench.Read(2) & 1, Is.EqualTo(1));
    }

    [TestCase(0x399B, 24_000)]
    [TestCase(0x199B, 16_000)]
    public void The_bus_is_unsigned_and_clamps_at_its_range(int config, int millivolts)
    {
        using var bench = Quiet("supply: 24 V");
        bench.Shunt(config);
        Assert.That(4 * (bench.Read(2) >> 3), Is.EqualTo(millivolts));
    }

    [Test]
    public void Nine_bits_are_eight_times_coarser()
    {
        using var bench = Quiet("p_idle: 156 mW");
        Assert.That((bench.Shunt(0x399B), bench.Shunt(0x3983)), Is.EqualTo((130, 128)));
    }

    [Test]
    public void Clipped_ripple_gives_a_low_average_that_is_under_full_scale()
    {
        using var bench = Quiet("p_idle: 4.7 W, ripple: 1 V, ripple_frequency: 1 kHz");
        Assert.That(bench.Shunt(0x3FFB), Is.EqualTo(3930).Within(5));
        Assert.That(bench.Shunt(0x27FB), Is.InRange(3830, 3890));
    }

    private static BareBench Quiet(string keys) => new(Rig.Small($"users: {{ shunt_noise: 0 V, bus_noise: 0 V, {keys} }}"));
}
