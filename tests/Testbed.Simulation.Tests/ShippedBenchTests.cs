using Testbed.Benches;
using Testbed.Simulation.Tests.Support;

namespace Testbed.Simulation.Tests;

public class ShippedBenchTests
{
    [Test]
    public void The_papers_bench_draws_what_table_one_says()
    {
        using var rig = new Rig(Rig.Shipped("sim-paper"));
        var measurement = rig.Sound(250);
        Assert.That(measurement.Draws[0].PowerW, Is.EqualTo(5 + (160 * 0.045)).Within(0.05).Percent);
        foreach (var (user, draw) in rig.Truth.Radios.Zip(measurement.Draws).Skip(1))
        {
            Assert.That(user.PDynW, Is.InRange(0.005, 0.03));
            Assert.That(draw.PowerW, Is.EqualTo(0.1 + (20 * (user.PDynW + (Rig.Dbm(25) / 0.38)))).Within(0.05).Percent);
        }

        var truth = rig.Truth.WindowAt(measurement.Start);
        Assert.That(truth.NoiseW, Is.EqualTo(Rig.Dbm(-174) * 15e3).Within(1e-9).Percent);
        Assert.That(
            measurement.Received.Select(link => link.PowerW / truth.NoiseW),
            Is.EqualTo(truth.Snrs.Select(snr => snr + 1)).Within(7).Percent);
    }

    [Test]
    public void Every_link_can_be_on_at_its_top_within_the_rails_limits(
        [Values("sim-paper", "sim-lab", "sim-small")] string name, [Range(1, 3)] int seed)
    {
        using var rig = new Rig(Rig.Shipped(name), seed);
        var measurement = rig.Sound(100);
        var truth = rig.Truth.WindowAt(measurement.Start);
        Assert.That(measurement.Draws.Select(draw => draw.PowerW), Is.EqualTo(truth.DrawsW).Within(2.5).Percent);
    }

    [Test]
    public void The_cabled_path_neither_saturates_at_the_top_level_nor_drowns_the_lowest(
        [Values("sim-paper", "sim-lab", "sim-small", "sim-faults")] string name)
    {
        using var rig = new Rig(Rig.Shipped(name));
        foreach (var user in rig.Bench.Users)
        {
            double[] powersW = [user.LevelsW[0], user.LevelsW[^1], .. new double[user.Links - 2]];
            rig.Bench.Apply(new BenchSetting(rig.Bench) { Cabled = true }.Transmit(user, powersW));
            var received = rig.Bench.Measure(Rig.Ms(10)).Received;
            Assert.That(received[user.FirstLink].PowerW / rig.Truth.NoiseW, Is.GreaterThan(50));
            Assert.That(received[user.FirstLink + 1].Saturated, Is.False);
        }
    }
}
