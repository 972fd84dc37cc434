using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Testbed.Cli.Tests.Wires;

public sealed partial class ConnectionTests
{
    [Test]
    public void The_whole_loop_runs_through_System_IO_Ports()
    {
        using var served = new ServedBench();
        var bench = served.Edited(text => Port().Replace(text, "$0\n${indent}serial_driver: portable"));
        Assert.That(File.ReadAllText(bench), Does.Contain("portable"));

        AssertAgrees(ChildProcess.RunTestbed("run", bench, "--out", served.Folder.PathOf("run"), "--frames", "12", "--json"));
        Assert.That(served.IsSilent);
    }

    [Test]
    public void The_loop_runs_over_TCP_through_ser2net()
    {
        var program = Needs.Program("ser2net");
        using var served = new ServedBench();
        var ports = Port()
            .Matches(File.ReadAllText(served.BenchPath))
            .ToDictionary(match => match.Groups["path"].Value, _ => FreePort());
        var settings = served.Folder.Write(
            "ser2net.yaml",
            "%YAML 1.1\n---\n"
                + string.Concat(
                    ports.Select(port =>
                        $"connection: &c{port.Value}\n  accepter: tcp(nodelay),127.0.0.1,{port.Value}\n  connector: "
                            + $"serialdev,{port.Key},115200n81,local\n"
                        + "  options:\n    chardelay: false\n")));
        using var server = new ChildProcess(program, ["-n", "-u", "-c", settings, "-P", served.Folder.PathOf("pid")]);
        Eventually.True(
            () =>
                !ports
                    .Values.Except(IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Select(end => end.Port))
                    .Any(),
            "ser2net");
        var bench = served.Edited(text =>
            Port().Replace(text, match => $"{match.Groups["indent"]}tcp: 127.0.0.1:{ports[match.Groups["path"].Value]}"));

        AssertAgrees(ChildProcess.RunTestbed(served.Run("run", 12, bench)));
    }

    [Test]
    public void A_transcript_of_a_real_run_replays_to_the_same_result_with_no_device()
    {
        using var served = new ServedBench();
        var transcript = served.Folder.PathOf("wire.jsonl");
        var live = ChildProcess.RunTestbed([.. served.Run("live", 8), "--transcript", transcript]);
        var bursts = served.Bursts;
        var replayed = ChildProcess.RunTestbed([.. served.Run("replayed", 8), "--replay", transcript]);

        AssertAgrees(replayed);
        Assert.That(
            replayed.Json.GetProperty("ee_error_median").GetDouble(),
            Is.EqualTo(live.Json.GetProperty("ee_error_median").GetDouble()));
        Assert.That(served.Bursts, Is.EqualTo(bursts));
        Assert.That(File.ReadAllText(served.Folder.PathOf("replayed", "report.html")), Does.Contain("Replayed."));
        Assert.That(File.ReadAllText(served.Folder.PathOf("live", "report.html")), Does.Not.Contain("Replayed."));
    }

    private static void AssertAgrees(Outcome run)
    {
        Assert.That(run.ExitCode, Is.AnyOf(0, 1), run.Error);
        Assert.That(run.Json.GetProperty("ee_error_median").GetDouble(), Is.LessThan(0.02));
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    [GeneratedRegex(@"^(?<indent> +)port: (?<path>/dev/pts/\d+)$", RegexOptions.Multiline)]
    private static partial Regex Port();
}
