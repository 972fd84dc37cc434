using System.CommandLine;
using Testbed.Benches.Safety;
using Testbed.Campaigns.Store;
using Testbed.Cli.Shell;
using Testbed.Files;
using Testbed.Hardware;
using Testbed.Hardware.Timing;

namespace Testbed.Cli.Commands.Benches;

internal sealed class OffCommand : CliCommand
{
    private readonly Argument<string> bench = new("BENCH") { Description = "A bench file (YAML), or a run's folder" };

    public OffCommand()
        : base("off", "Switch every radio off, after stopping any run that holds the bench", "testbed off lab.bench.yaml") =>
            Add(bench);

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var path = arguments.GetRequiredValue(bench);
        path = Directory.Exists(path) ? new RunFolder(path).Bench : path;
        var off = new SwitchOff(new RealClock());
        var unstopped = StopHolder(off, path);
        var radios = off.Run(ReadPlaces(path, off));
        terminal.Result(new { Radios = radios, off.Stopped }, () =>
        {
            foreach (var line in off.Stopped.Select(holder => $"Stopped {holder}.")
                .Concat(radios.Where(radio => radio.Off).Select(radio => $"{radio.Name} is off.")))
            {
                terminal.Line(line);
            }
        });
        if (radios.Count == 0)
        {
            terminal.Note("This bench is simulated inside whichever process opens it, so nothing can be on the air.");
        }

        foreach (var radio in radios.Where(radio => !radio.Off))
        {
            terminal.Note($"error: {radio.Name} is not known to be off: {radio.Problem} If in doubt, cut its power.");
        }

        return unstopped is not null ? throw unstopped
            : radios.TrueForAll(radio => radio.Off) ? ExitCode.Done
            : ExitCode.HardwareFault;
    }

    /// <summary>A failure is kept for last, so that the radios that the holder does not have are still switched off.</summary>
    private static HardwareException? StopHolder(SwitchOff off, string path)
    {
        try
        {
            off.StopHolderOf(path);
            return null;
        }
        catch (HardwareException e)
        {
            return e;
        }
        catch (ArgumentException)
        {
            // It is no path at all, which reading it will say.
            return null;
        }
    }

    private static List<RadioPlace> ReadPlaces(string path, SwitchOff off)
    {
        try
        {
            return RadioPlaces.Read(path);
        }
        catch (InputException e)
        {
            var done = off.Stopped is [var holder] ? $"Stopped {holder}, but no" : "No run was stopped, and no";
            throw new InputException($"{e.Message}\n{done} radio was told to switch off.", e);
        }
    }
}
