using Testbed.Campaigns.Running;
using Testbed.Campaigns.Store;
using Testbed.Campaigns.Summaries;
using Testbed.Cli.Commands.Runs.Live;
using Testbed.Cli.Shell;
using Testbed.Reporting.JUnit;

namespace Testbed.Cli.Commands.Runs;

/// <summary>What people and CI servers see of a run.</summary>
internal sealed class RunOutput(Terminal terminal, string? junitPath) : IDisposable
{
    private readonly ProgressDisplay display =
        new(Console.Error, terminal.IsLive ? terminal.Progress.Profile : null, TimeProvider.System);

    public void Show(RunEvent progress)
    {
        if (progress is RunEvent.Started started && junitPath is not null)
        {
            JUnitReport.SavePending(started.Manifest, junitPath);
        }

        display.Show(progress);
    }

    /// <summary>Gives the terminal back. It may be called more than once.</summary>
    public void EndProgress() => display.Dispose();

    public void ShowSummary(RunSummary summary, RunFolder folder) => ClosingTable.Show(terminal.Results, summary, folder.Report);

    public void Dispose() => EndProgress();
}
