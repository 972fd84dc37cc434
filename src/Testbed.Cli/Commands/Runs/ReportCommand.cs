using System.CommandLine;
using Testbed.Campaigns.Store;
using Testbed.Campaigns.Summaries;
using Testbed.Cli.Shell;
using Testbed.Reporting.Runs;
using Testbed.Scripting;

namespace Testbed.Cli.Commands.Runs;

internal sealed class ReportCommand : CliCommand
{
    private readonly Argument<string> folder = new("DIR")
    {
        Description = "A run's folder. The run may be in progress or interrupted",
    };
    private readonly TextOption junit = new("--junit", "FILE", "Write each limit's verdict as JUnit XML");

    private readonly TextOption page = new("--out", "FILE", "Write the report here, and change nothing in DIR");

    public ReportCommand()
        : base("report", "Write a run's report.html and summary.json. Exits 0 whatever the verdict", "testbed report runs/first")
    {
        Add(folder);
        Add(page);
        Add(junit);
    }

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var (source, elsewhere) = (new RunFolder(arguments.GetRequiredValue(folder)), arguments.GetValue(page));
        var summary = Reports.Write(
            source.Path, arguments.GetValue(junit), elsewhere is null ? Experiment.Conclude : run => WriteTo(elsewhere, run));
        stop.ThrowIfCancellationRequested();
        var json = RunSession.ToJson(summary, source);
        json.Insert(2, "report", Path.GetFullPath(elsewhere ?? source.Report));
        terminal.Result(json, () => ClosingTable.Show(terminal.Results, summary, elsewhere ?? source.Report));
        return ExitCode.Done;
    }

    private static RunSummary WriteTo(string path, RunReader run)
    {
        RunReport.RefuseToReplace(path, run.Folder);
        var summary = Summariser.Summarise(run);
        RunReport.Save(run, summary, path);
        return summary;
    }
}
