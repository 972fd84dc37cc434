using System.Text.RegularExpressions;
using Testbed.Benches;
using Testbed.Campaigns;
using Testbed.Campaigns.Plans;
using Testbed.Campaigns.Store;
using Testbed.Files.Yaml;
using Testbed.Scripting;

namespace Testbed.Cli.Tests.Runs;

/// <summary>Opens a run in each way that the manual promises.</summary>
public class RunDocsTests
{
    private TempFolder temp = null!;

    [OneTimeSetUp]
    public void MakeARun()
    {
        temp = new TempFolder();
        var options = new RunOptions { CampaignPath = Repository.PathOf("hil-configs", "compare.campaign.yaml"), Frames = 20 };
        Experiment.Run(Repository.PathOf("hil-configs", "sim-small.bench.yaml"), temp.PathOf("run1"), options);
    }

    [OneTimeTearDown]
    public void RemoveIt() => temp.Dispose();

    [Test]
    public void The_lines_of_pandas_open_a_run()
    {
        using var python = new ChildProcess(Needs.Python("pandas"), ["-c", Blocks("runs.md", "python").Single()], temp.Root);
        var outcome = python.Finish();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Error);
        Assert.That(outcome.Output, Does.Match(@"optimal +\d{5,6}\.\d").And.Contain("ue2"));
    }

    [Test]
    public void The_lines_of_sqlite3_open_a_run()
    {
        Needs.Program("sqlite3");
        var script = Blocks("runs.md", "sh").Single(block => block.StartsWith("sqlite3", StringComparison.Ordinal));
        using var shell = new ChildProcess("/bin/sh", ["-ec", script], temp.Root);
        var outcome = shell.Finish();
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Error);
        Assert.That(outcome.Output, Does.Match(@"optimal\|5\|\d{5,6}\.\d").And.Match(@"ue\d\|\d\|"));
    }

    [TestCase("DELETE", TestName = "A_finished_run_is_read_from_a_read_only_folder")]
    [TestCase("WAL", TestName = "A_run_that_kept_its_log_mode_is_read_from_a_read_only_folder")]
    public void ReadOnlyFolder(string journalMode)
    {
        Needs.Linux();
        var copy = temp.PathOf($"100% #{journalMode}?");
        ChildProcess.Run("cp", "-r", temp.PathOf("run1"), copy);
        using (var database = new Database(Path.Join(copy, "run.db"), Microsoft.Data.Sqlite.SqliteOpenMode.ReadWrite))
        {
            database.Script($"PRAGMA journal_mode = {journalMode}");
        }

        // Root heeds permissions only without this capability.
        string[] export = [ChildProcess.TestbedPath, "export", copy, "--table", "frames"];
        string[] command = Environment.IsPrivilegedProcess
            ? [Needs.Program("setpriv"), "--bounding-set=-dac_override", .. export]
            : export;
        ChildProcess.Run("chmod", "-R", "a-w", copy);
        var outcome = ChildProcess.Run(command[0], command[1..]);
        ChildProcess.Run("chmod", "-R", "u+w", copy);
        Assert.That(outcome.Output.Trim().Split('\n'), Has.Length.EqualTo(21), outcome.Error);
        Assert.That(Path.Join(copy, "run.db-shm"), Does.Not.Exist);
    }

    [Test]
    public void The_example_campaign_can_be_read()
    {
        var document = new YamlDocument(Blocks("campaigns.md", "yaml").First(), "campaigns.md", CampaignFile.FormatVersion);
        var plan = CampaignFile.Read(document, BenchFile.Load(Repository.PathOf("hil-configs", "sim-lab.bench.yaml")), []);
        Assert.That((plan.Points.Count, plan.Frames), Is.EqualTo((4, 320)));
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(File.ReadAllText(Repository.PathOf("docs", page)), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(match => match.Groups[1].Value);
}
