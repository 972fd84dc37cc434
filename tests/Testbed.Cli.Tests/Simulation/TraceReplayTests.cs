using Testbed.Benches;
using Testbed.Simulation;

namespace Testbed.Cli.Tests.Simulation;

public class TraceReplayTests
{
    private const string Bench = """
        format_version: 1
        plan: { first_link: 2 GHz, bandwidth: 15 kHz }
        radios:
          - { name: ap, role: ap, rails: { shunt: 100 mOhm } }
          - { name: "=near, 1", role: user, links: 2, rails: { shunt: 100 mOhm } }
          - { name: unheard, role: user, links: 2, rails: { shunt: 100 mOhm } }
        simulation:
          users: { level_step: 1 dB }

        """;

    [Test]
    public void A_runs_exported_links_replay_as_the_channels_that_it_had()
    {
        using var folder = new TempFolder();
        var original = folder.Write("original.yaml", Bench + """
              channel: { model: fixed, loss: 100 dB, fading: rayleigh }
              radios: { unheard: { path_loss: 250 dB } }
            """);
        var run = ChildProcess.RunTestbed("run", original, "--frames", "3", "--out", folder.PathOf("run"));
        Assert.That(run.ExitCode, Is.LessThan(2), run.Error);
        folder.Write("links.csv", ChildProcess.RunTestbed("export", folder.PathOf("run"), "--table", "links").Output);
        var replay = folder.Write("replay.yaml", Bench + "  channel: { model: trace, file: links.csv }");
        for (var sounding = 0; sounding < 3; sounding++)
        {
            Assert.That(Gains(replay, sounding)[..2], Is.EqualTo(Gains(original, sounding)[..2]).Within(1).Percent);
            Assert.That(Gains(replay, sounding)[2..], Is.All.Zero);
        }
    }

    private static double[] Gains(string path, int sounding)
    {
        using var sim = new SimulatedBench(BenchFile.Load(path), epoch: sounding);
        return sim.Truth.Present().Gains;
    }
}
