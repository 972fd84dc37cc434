using Microsoft.Data.Sqlite;
using Testbed.Campaigns;
using Testbed.Campaigns.Store;
using Testbed.Scripting;

namespace Testbed.Cli.Tests.Reporting;

public sealed class ReportAndExportTests : IDisposable
{
    private readonly TempFolder temp = new();

    private string Folder => temp.PathOf("run");

    /// <summary>A run of 1,000 frames that is stopped after 300.</summary>
    [OneTimeSetUp]
    public void Interrupt_a_run()
    {
        using var stop = new CancellationTokenSource();
        var options = new RunOptions
        {
            Frames = 1000,
            Bench = new() { Stop = stop.Token },
            OnFrame = frame =>
            {
                if (frame.Number == 299)
                {
                    stop.Cancel();
                }
            },
        };
        Assert.Catch<OperationCanceledException>(() =>
            Experiment.Run(Repository.PathOf("hil-configs", "sim-small.bench.yaml"), Folder, options));
    }

    public void Dispose() => temp.Dispose();

    [Test]
    public void An_interrupted_run_is_reported_with_exit_0_and_a_JUnit_file_that_fails()
    {
        var outcome = ChildProcess.RunTestbed("report", Folder, "--json", "--junit", temp.PathOf("junit.xml"));

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Error);
        Assert.That(outcome.Json.GetProperty("verdict").GetString(), Is.EqualTo("inconclusive"));
        Assert.That(outcome.Json.GetProperty("report").GetString(), Is.EqualTo(Path.Join(Folder, "report.html")));
        Assert.That(
            File.ReadAllText(Path.Join(Folder, "report.html")), Does.Contain("It has 300 of 1,000 frames. It was interrupted."));
        Assert.That(File.ReadAllText(temp.PathOf("junit.xml")), Does.Contain("<failure type=\"inconclusive\""));
    }

    [Test]
    public void A_report_written_elsewhere_replaces_only_a_report()
    {
        var (page, notes) = (temp.Write("old.html", "<title>Run report: old</title>"), temp.Write("notes.html", "mine"));

        var written = ChildProcess.RunTestbed("report", Folder, "--out", page);
        var refused = ChildProcess.RunTestbed("report", Folder, "--out", notes);

        Assert.That(written.Output, Does.Contain("Verdict: inconclusive").And.Contain($"Report: {page}"));
        Assert.That(File.ReadAllText(page), Does.Contain("EE over time"));
        Assert.That((refused.ExitCode, File.ReadAllText(notes)), Is.EqualTo((2, "mine")));
    }

    [Test]
    public void An_export_is_plain_CSV_or_one_JSON_object_and_warns_on_standard_error()
    {
        var (csv, json) =
            (ChildProcess.RunTestbed("export", Folder), ChildProcess.RunTestbed("export", Folder, "--table", "power", "--json"));

        Assert.That(csv.Output.Split('\n'), Has.Length.EqualTo(302).And.ItemAt(0).StartsWith("frame,scheme,valid,"));
        Assert.That((csv.ExitCode, csv.Error.Contains("unfinished", StringComparison.Ordinal)), Is.EqualTo((0, true)));
        Assert.That(json.Json.GetProperty("rows").GetArrayLength(), Is.EqualTo(900));
    }

    [Test]
    public void An_export_stops_quietly_once_its_reader_has_gone()
    {
        Needs.Linux();

        // The last frame is damaged, so an export that ran on to it would end with an error.
        var copy = Directory.CreateDirectory(temp.PathOf("copy")).FullName;
        Array.ForEach(Directory.GetFiles(Folder), file => File.Copy(file, Path.Join(copy, Path.GetFileName(file))));
        using (var database = new Database(Path.Join(copy, "run.db"), SqliteOpenMode.ReadWrite))
        {
            database.Script("UPDATE packed_links SET links = '[[oops' WHERE frame = 299");
        }

        Outcome Pipe(string reader) =>
            ChildProcess.Run(
                "/bin/sh",
                "-c",
                $"(\"$0\" export \"$1\" --table links; echo exit $? >&2) | {reader}",
                ChildProcess.TestbedPath,
                copy);

        Assert.That(Pipe("true").Error, Does.EndWith("exit 0\n").And.Not.Contain("error"));
        Assert.That(Pipe("cat").Error, Does.EndWith("exit 2\n").And.Contain("run.db cannot be read"));
    }

    [Test]
    public void An_export_to_a_full_disk_says_that_it_is_cut_short()
    {
        Needs.Linux();

        var outcome = ChildProcess.Run("/bin/sh", "-c", "\"$0\" export \"$1\" > /dev/full", ChildProcess.TestbedPath, Folder);

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Error, Does.Contain("the table is cut short"));
    }

    [TestCase("report")]
    [TestCase("export")]
    public void A_folder_without_a_run_is_bad_input(string command)
    {
        var outcome = ChildProcess.RunTestbed(command, temp.PathOf("nowhere"));

        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Error, Does.Contain("nowhere' holds no run"));
        Assert.That(temp.PathOf("nowhere"), Does.Not.Exist);
    }
}
