using Testbed.Benches;
using Testbed.Campaigns;
using Testbed.Campaigns.Running;
using Testbed.Campaigns.Store;
using Testbed.Campaigns.Summaries;
using Testbed.Files;
using Testbed.Reporting.Runs;

namespace Testbed.Scripting;

/// <summary>Whole campaigns, from a script. For single steps there is <see cref="ClosedLoop"/>.</summary>
public static class Experiment
{
    /// <summary>Does what <c>testbed run</c> does, and leaves the same files in the folder.</summary>
    /// <exception cref="InputException">An input cannot be used, or the folder cannot be written.</exception>
    /// <exception cref="Hardware.HardwareException">A device is missing or keeps failing. The frames so far are kept.</exception>
    public static RunResult Run(string benchPath, string folder, RunOptions? options = null)
    {
        using var runner = new CampaignRunner(
            BenchFile.Load(benchPath), new RunFolder(folder), options ?? new RunOptions(), Lab.Open);
        runner.Run();
        using var run = RunReader.Open(folder);
        return new RunResult(Conclude(run));
    }

    /// <summary>Summarises a run, and writes its summary and its report.</summary>
    internal static RunSummary Conclude(RunReader run)
    {
        var summary = Summariser.Summarise(run);
        AtomicFile.Write(run.Folder.Summary, RunJson.Write(summary), overwrite: true);
        RunReport.Save(run, summary, run.Folder.Report);
        return summary;
    }
}
