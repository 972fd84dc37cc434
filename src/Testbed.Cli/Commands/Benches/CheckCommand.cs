using System.CommandLine;
using Spectre.Console;
using Testbed.Benches.Checking;
using Testbed.Benches.Driving;
using Testbed.Cli.Shell;
using Testbed.Hardware;
using Testbed.Scripting;

namespace Testbed.Cli.Commands.Benches;

internal sealed class CheckCommand : CliCommand
{
    private readonly BenchArguments bench;

    public CheckCommand()
        : base(
            "check",
            "Validate a bench file, then prove its devices and wiring. This transmits, within the file's limits",
            "testbed check lab.bench.yaml") => bench = new BenchArguments(this);

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var file = bench.Load(arguments);
        List<Finding> findings;
        var exitCode = ExitCode.Failed;
        try
        {
            using var open = Lab.Open(file, bench.Options(arguments, stop) with { Diagnosing = true });
            findings = new BenchCheck(open, file.IsSimulated ? null : terminal.Note).Run();
        }
        catch (HardwareException e) when (!stop.IsCancellationRequested)
        {
            var problems = (e as BenchUnusableException)?.Problems ?? [e];
            findings = [.. problems.Select(problem => new Finding(problem.Device, "device", Severity.Error, problem.Detail))];
            exitCode = ExitCode.HardwareFault;
        }

        var errors = findings.FindAll(finding => finding.Severity == Severity.Error);
        var warnings = findings.Count(finding => finding.Severity == Severity.Warning);
        terminal.Result(
            new { Bench = file.Name, Simulated = file.IsSimulated, Ok = errors.Count == 0, Findings = findings }, () =>
        {
            terminal.Results.Write(Table(findings));
            var state = errors.Count == 0 ? "is ready" : "is not ready";
            terminal.Line($"{file.Name} {state}. Errors: {errors.Count}. Warnings: {warnings}.");
        });
        errors.ForEach(error => terminal.Note($"error: {error.Device}: {error.Message}"));
        return errors.Count == 0 ? ExitCode.Done : exitCode;
    }

    private static Table Table(List<Finding> findings)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumns("Device", "Check", "Result", "Finding");
        foreach (var finding in findings.GroupBy(finding => finding.Device.Split('/')[0]).SelectMany(radio => radio))
        {
            var colour = finding.Severity switch { Severity.Ok => Color.Green, Severity.Warning => Color.Yellow, _ => Color.Red };
            table.AddRow(
                Terminal.Cell(finding.Device),
                Terminal.Cell(finding.Check),
                Terminal.Cell(finding.Severity.ToString().ToLowerInvariant(), new Style(colour)),
                Terminal.Cell(finding.Message));
        }

        return table;
    }
}
