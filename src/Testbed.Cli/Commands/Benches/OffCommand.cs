using System.CommandLine;
using Testbed.Benches;
using Testbed.Benches.Safety;
using Testbed.Cli.Shell;
using Testbed.Hardware.Timing;

namespace Testbed.Cli.Commands.Benches;

internal sealed class OffCommand : CliCommand
{
    private readonly Argument<string> bench = new("BENCH") { Description = "A bench file (YAML)" };

    public OffCommand()
        : base("off", "Switch every radio off, after stopping any run that holds the bench", "testbed off lab.bench.yaml") =>
            Add(bench);

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var file = BenchFile.Load(arguments.GetRequiredValue(bench));
        var result = new SwitchOff(new RealClock()).Run(file);
        terminal.Result(result, () =>
        {
            foreach (var line in result.Stopped.Select(holder => $"Stopped {holder}.")
                .Concat(result.Radios.Where(radio => radio.Off).Select(radio => $"{radio.Name} is off.")))
            {
                terminal.Line(line);
            }
        });
        if (file.IsSimulated)
        {
            terminal.Note("This bench is simulated inside whichever process opens it, so nothing can be on the air.");
        }

        foreach (var radio in result.Radios.Where(radio => !radio.Off))
        {
            terminal.Note($"error: {radio.Name} is not known to be off: {radio.Problem} If in doubt, cut its power.");
        }

        return result.Radios.All(radio => radio.Off) ? ExitCode.Done : ExitCode.HardwareFault;
    }
}
