using Testbed.Scheduling.Model;
using Testbed.Scheduling.Tests.Support;

namespace Testbed.Scheduling.Tests.Model;

public class LinkTableTests
{
    [Test]
    public void The_best_of_many_levels_is_the_one_that_a_scan_finds([Values(null, 0, 0.002, 0.3)] double? jitter)
    {
        foreach (var seed in RandomProblems.Seeds)
        {
            var random = new Random(seed);
            double Decades(double from, double to) => Math.Pow(10, double.Lerp(from, to, random.NextDouble()));
            var (rfW, exponent) =
                (Enumerable.Range(0, random.Next(1, 700)).Select(_ => Decades(-4, 0)).ToArray(), Decades(-0.7, 0.3));
            double[] supplyW = jitter is { } j ? [.. rfW.Select(w => Math.Pow(w, exponent) * Decades(-j, j))] : [];
            var (gain, waterW) = (Decades(-1, 5), Decades(-3, 1));
            var table = Problems.Of(1, Problems.UserWith(new Link(gain, new PowerLevels(rfW, supplyW)))).Table;
            double Worth(Setting setting) => (waterW * setting.Nats) - setting.LoadW;
            var (lowest, highest) =
                (random.Next(1, (table.Rungs(0) / 2) + 2), random.Next((table.Rungs(0) / 2) + 1, table.Rungs(0) + 1));

            var scanned = rfW.Select((w, i) => (waterW * Math.Log(1 + (w * gain))) - (jitter is null ? w : supplyW[i])).Max();
            var within = Enumerable.Range(lowest, highest - lowest + 1).Max(rung => Worth(table.Best(0, 1, waterW, rung, rung)));
            Assert.That(Worth(table.Best(0, 1, waterW)), Is.EqualTo(scanned).Within(1e-13), $"seed {seed}");
            Assert.That(Worth(table.Best(0, 1, waterW, lowest, highest)), Is.EqualTo(within).Within(1e-13), $"seed {seed}");
        }
    }
}
