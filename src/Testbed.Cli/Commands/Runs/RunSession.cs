using System.Text.Json;
using System.Text.Json.Nodes;
using Testbed.Benches;
using Testbed.Campaigns;
using Testbed.Campaigns.Running;
using Testbed.Campaigns.Store;
using Testbed.Campaigns.Summaries;
using Testbed.Campaigns.Verdicts;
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

        using var output = new RunOutput(terminal, junitPath);
        var bench = options.Bench with { Warn = message => output.Show(new RunEvent.Warning(message)) };
        using var runner = new CampaignRunner(file, folder, options with { Bench = bench, Progress = output.Show }, Lab.Open);
        try
        {
            runner.Run();
        }
        catch (Exception e) when (runner.HasRun && e is OperationCanceledException or HardwareException)
        {
            ReportUnfinished(
                folder, junitPath, terminal, output, e is HardwareException ? int.MaxValue : MostFramesReportedOnSignal);
            throw;
        }

        output.EndProgress();
        using var run = RunReader.Open(folder.Path);
        var summary = Save(run, junitPath);
        terminal.Result(ToJson(summary, folder), () => output.ShowSummary(summary, folder));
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

    private static void ReportUnfinished(RunFolder folder, string? junitPath, Terminal terminal, RunOutput output, int mostFrames)
    {
        try
        {
            using var run = RunReader.Open(folder.Path);
            var summary = run.Extent.Frames <= mostFrames ? Save(run, junitPath) : null;
            output.EndProgress();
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
