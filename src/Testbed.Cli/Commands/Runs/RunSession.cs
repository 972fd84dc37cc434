using System.Text.Json;
using System.Text.Json.Nodes;
using Testbed.Benches;
using Testbed.Campaigns;
using Testbed.Campaigns.Running;
using Testbed.Campaigns.Store;
using Testbed.Campaigns.Summaries;
using Testbed.Campaigns.Verdicts;
using Testbed.Cli.Commands.Runs.Live;
using Testbed.Cli.Shell;
using Testbed.Files;
using Testbed.Hardware;
using Testbed.Reporting.JUnit;
using Testbed.Reporting.Runs;
using Testbed.Scripting;

namespace Testbed.Cli.Commands.Runs;

/// <summary>What <c>run</c> and <c>demo</c> share: the run, its progress, and its results however it ends.</summary>
internal static class RunSession
{
    // Whoever sends a signal is waiting, and a report takes about a second for this many.
    private const int MostFramesReportedOnSignal = 20_000;

    public static int Execute(BenchFile file, RunFolder folder, RunOptions options, string? junitPath, Terminal terminal)
    {
        if (junitPath is not null)
        {
            JUnitReport.RefuseToReplace(junitPath, folder);
        }

        Bench Open(BenchFile bench, BenchOptions how)
        {
            if (junitPath is not null)
            {
                JUnitReport.SavePending(bench.Name, options.Time.GetUtcNow(), junitPath);
            }

            return Lab.Open(bench, how);
        }

        using var display =
            new ProgressDisplay(Console.Error, terminal.IsLive ? terminal.Progress.Profile : null, TimeProvider.System);
        var warned = options.Bench with { Warn = message => display.Show(new RunEvent.Warning(message)) };
        using var runner = new CampaignRunner(file, folder, options with { Bench = warned, Progress = display.Show }, Open);
        try
        {
            runner.Run();
        }
        catch (Exception e) when (runner.HasRun && e is OperationCanceledException or HardwareException)
        {
            ReportUnfinished(
                folder, junitPath, terminal, display, e is HardwareException ? int.MaxValue : MostFramesReportedOnSignal);
            throw;
        }

        display.Dispose();
        using var run = RunReader.Open(folder.Path);
        var summary = Save(run, junitPath);
        terminal.Result(ToJson(summary, folder), () => ClosingTable.Show(terminal.Results, summary, folder.Report));
        return summary.Verdict == Verdict.Pass ? ExitCode.Done : ExitCode.Failed;
    }

    public static JsonObject ToJson(RunSummary summary, RunFolder folder)
    {
        var json = JsonSerializer.SerializeToNode(summary, RunJson.Options)!.AsObject();
        json.Insert(1, "folder", Path.GetFullPath(folder.Path));
        return json;
    }

    private static RunSummary Save(RunReader run, string? junitPath)
    {
        var summary = Experiment.Conclude(run);
        if (junitPath is not null)
        {
            JUnitReport.Save(summary, junitPath);
        }

        return summary;
    }

    private static void ReportUnfinished(
        RunFolder folder, string? junitPath, Terminal terminal, ProgressDisplay display, int mostFrames)
    {
        try
        {
            using var run = RunReader.Open(folder.Path);
            var summary = run.Extent.Frames <= mostFrames ? Save(run, junitPath) : null;
            display.Dispose();
            terminal.Note(
                $"{folder.Path} has {Figures.Count(run.Extent.Frames, "frame")}. 'testbed run' with --resume carries on.");
            if (summary is not null)
            {
                terminal.Result(ToJson(summary, folder), () => { });
            }
        }
        catch (Exception e) when (e is InputException or IOException)
        {
            // The disk is full or the terminal has gone. What ended the run matters more, and 'testbed report' can follow.
        }
    }
}
