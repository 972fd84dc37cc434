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
        Assert.That(measurement.Received.Select(link => link.PowerW / truth.NoiseW), Is.EqualTo(truth.Snrs.Select(snr => snr + 1)).Within(7).Percent);
    }
}
