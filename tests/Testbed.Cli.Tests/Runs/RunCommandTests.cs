using System.Text.Json;

namespace Testbed.Cli.Tests.Runs;

[Parallelizable(ParallelScope.All)]
public class RunCommandTests
{
    private static readonly string Small = Repository.PathOf("hil-configs", "sim-small.bench.yaml");

    [Test]
    public void The_demo_runs_twice_keeps_the_first_run_and_shows_optimal_ahead()
    {
        using var temp = new TempFolder();
        JsonElement Demo()
        {
            using var demo = new ChildProcess(ChildProcess.TestbedPath, ["demo", "--json"], temp.Root);
            var outcome = demo.Finish();
            Assert.That(outcome.ExitCode, Is.Zero, outcome.Error);
            return outcome.Json;
        }

        var first = Demo();
        var kept = File.ReadAllBytes(temp.PathOf("testbed-demo", "run.db"));
        Assert.That(Demo().GetProperty("folder").GetString(), Does.EndWith("demo-2"));
        Assert.That(File.ReadAllBytes(temp.PathOf("testbed-demo", "run.db")), Is.EqualTo(kept));
        Assert.That(temp.PathOf("testbed-demo", "report.html"), Does.Exist);

        Assert.That(
            (first.GetProperty("frames").GetInt32(), first.GetProperty("frames_invalid").GetInt32()),
            Is.EqualTo((200, 0)));
        Assert.That(first.GetProperty("verdict").GetString(), Is.EqualTo("pass"));
        Assert.That(first.GetProperty("ee_error_median").GetDouble(), Is.LessThan(first.GetProperty("ee_error_p95").GetDouble()));
        foreach (var field in new[] { "ee_predicted_bit_per_j", "ee_achieved_bit_per_j" })
        {
            var best = first.GetProperty("schemes").EnumerateArray().MaxBy(scheme => scheme.GetProperty(field).GetDouble());
            Assert.That(best.GetProperty("scheme").GetString(), Is.EqualTo("optimal"));
        }
    }

    [Test]
    public void The_exit_code_tells_an_inconclusive_run_from_a_passed_one_and_from_a_refusal()
    {
        using var temp = new TempFolder();
        Outcome Run(params string[] more) =>
            ChildProcess.RunTestbed(["run", Small, "--out", temp.PathOf("run"), "--json", .. more]);
        var (few, again, resumed) =
            (Run("--frames", "3"), Run(), Run("--resume", "--frames", "10", "--junit", temp.PathOf("junit.xml")));
        Assert.That((few.ExitCode, few.Json.GetProperty("verdict").GetString()), Is.EqualTo((1, "inconclusive")));
        Assert.That((again.ExitCode, again.Output), Is.EqualTo((2, "")));
        Assert.That((resumed.ExitCode, resumed.Json.GetProperty("frames").GetInt32()), Is.EqualTo((0, 10)));
        Assert.That(File.ReadAllText(temp.PathOf("junit.xml")), Does.Contain("ee_error_median"));
    }

    [Test]
    public void A_run_that_finds_no_bench_takes_away_an_earlier_pass()
    {
        using var temp = new TempFolder();
        var junit = temp.Write("junit.xml", "<testsuites><property name=\"verdict\" value=\"pass\"/></testsuites>");
        var bench = temp.Write("b.yaml", File.ReadAllText(Small).Replace("\n    ue1:", "\n    ue1:\n      missing: true"));

        var outcome = ChildProcess.RunTestbed("run", bench, "--out", temp.PathOf("run"), "--junit", junit);

        Assert.That(outcome.ExitCode, Is.EqualTo(3), outcome.Error);
        Assert.That(File.ReadAllText(junit), Does.Contain("value=\"inconclusive\"").And.Not.Contain("pass"));
    }

    [TestCase("--frames", "0", "--frames must be from 1")]
    [TestCase("--save-iq", "0", "keeps its samples")]
    [TestCase("--junit", "notes.txt", "not a JUnit file")]
    [TestCase("--campaign", "missing.yaml", "no file 'missing.yaml'")]
    public void A_bad_option_is_refused_and_nothing_is_written(string option, string value, string message)
    {
        using var temp = new TempFolder();
        temp.Write("notes.txt", "mine");
        using var run = new ChildProcess(ChildProcess.TestbedPath, ["run", Small, "--out", "run", option, value], temp.Root);
        var outcome = run.Finish();
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Error, Does.Contain(message));
        Assert.That(Directory.GetFileSystemEntries(temp.Root).Select(File.ReadAllText), Is.EqualTo(new[] { "mine" }));
    }

    [Test]
    public void A_full_disk_ends_the_run_cleanly_and_it_resumes_to_a_whole()
    {
        Needs.Linux();
        using var temp = new TempFolder();
        string[] run = ["run", Small, "--out", temp.PathOf("run"), "--json"];

        // A limit on the size of files stands in for the disk. The runtime's own code pages count as a file unless told
        // otherwise.
        const string Limited = "trap '' XFSZ; ulimit -f 1500; DOTNET_EnableWriteXorExecute=0 exec \"$0\" \"$@\"";
        var full = ChildProcess.Run("/bin/sh", ["-c", Limited, ChildProcess.TestbedPath, .. run, "--frames", "300"]);
        Assert.That(full.ExitCode, Is.EqualTo(2), full.Error);
        Assert.That(full.Error, Does.Contain("run.db cannot be written").And.Contain("--resume"));

        var resumed = ChildProcess.RunTestbed([.. run, "--resume"]).Json;
        Assert.That(
            (resumed.GetProperty("frames").GetInt32(), resumed.GetProperty("verdict").GetString()),
            Is.EqualTo((300, "pass")));
        Assert.That(resumed.GetProperty("sessions")[1].GetProperty("first_frame").GetInt32(), Is.InRange(1, 299));
    }
}
