using System.CommandLine;
using Testbed.Cli.Shell;
using Testbed.Files;

namespace Testbed.Cli.Commands.Setup;

internal sealed class InitCommand : CliCommand
{
    private const string Bench = "sim-small.bench.yaml";
    private const string Campaign = "compare.campaign.yaml";

    private static readonly (string Path, string Purpose)[] Starters =
    [
        (Bench, "a simulated bench, ready to run"),
        (Campaign, "the four schemes, compared on any bench"),
        ("example.problem.json", "a problem for 'testbed schedule'"),
        ("templates/serial.bench.yaml", "to copy and fill in for real radios"),
    ];

    private readonly Argument<string> folder = new("DIR") { Description = "The folder to write to. No file in it is replaced" };

    public InitCommand()
        : base("init", "Write commented starter files, with schemas for your editor", "testbed init my-lab") => Add(folder);

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var root = arguments.GetRequiredValue(folder);
        var files = Starters.Select(starter => starter.Path).Concat(ShippedFiles.In("schemas"))
            .ToDictionary(name => Path.Combine(root, name), ShippedFiles.Read);

        // All are looked at first, so that a refusal leaves nothing half made. One that is already as it would be written is no
        // loss.
        var missing = files.Where(file => !File.Exists(file.Key) || File.ReadAllText(file.Key) != file.Value).ToList();
        if (missing.Find(file => Path.Exists(file.Key)).Key is { } path)
        {
            throw new InputException(
                $"{path} exists already, and differs from the starter file. Choose another folder, or move it away.");
        }

        missing.ForEach(file => AtomicFile.Write(file.Key, file.Value, overwrite: false));
        terminal.Result(new { Files = files.Keys }, () =>
        {
            Array.ForEach(Starters, starter => terminal.Line($"{Path.Combine(root, starter.Path)}: {starter.Purpose}"));
            terminal.Line($"\nNext, in that folder:\n  testbed run {Bench} --campaign {Campaign} --out first-run");
        });
        return ExitCode.Done;
    }
}
