using Testbed.Campaigns.Running;
using Testbed.Campaigns.Store;
using Testbed.Campaigns.Summaries;
using Testbed.Cli.Shell;
using Testbed.Files;

namespace Testbed.Cli.Commands.Runs;

/// <summary>What people see of a run.</summary>
internal sealed class RunOutput(Terminal terminal) : IDisposable
{
    private bool ended;

    public static void WriteReports(RunReader run, RunSummary summary, string? junitPath)
    {
        if (junitPath is not null)
        {
            throw new InputException($"JUnit XML cannot be written yet. The verdict, {summary.Verdict}, is in {run.Folder.Summary}.");
        }
    }

    public void Show(RunEvent progress)
    {
        if (!ended && progress is RunEvent.Warning warning)
        {
            terminal.Warn(warning.Message);
        }
    }

    /// <summary>Gives the terminal back. It may be called more than once.</summary>
    public void EndProgress() => ended = true;

    public void ShowSummary(RunSummary summary, RunFolder folder)
    {
        foreach (var scheme in summary.Schemes)
        {
            terminal.Line($"{scheme.Scheme}: predicted {scheme.EePredictedBitPerJ:F0} bit/J, achieved {scheme.EeAchievedBitPerJ:F0} bit/J");
        }

        terminal.Line($"{summary.Verdict}. {summary.Reason}\n{summary.Budget.Finding}\n{summary.RateBasis} The run is in {folder.Path}.");
    }

    public void Dispose() => EndProgress();
}
