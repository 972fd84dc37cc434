using System.CommandLine;
using Testbed.Benches;

namespace Testbed.Cli.Shell;

/// <summary>The argument and options of every command that opens a bench.</summary>
internal sealed class BenchArguments
{
    private readonly Argument<string> bench = new("BENCH") { Description = "A bench file (YAML)" };

    private readonly Option<int?> seed = new("--seed")
    {
        Description = "Seed for the random order of measurements, and for a simulated bench",
        HelpName = "N",
    };

    private readonly TextOption transcript = new(
        "--transcript", "FILE", "Write every byte to and from the devices to this new file");

    private readonly TextOption replay = new(
        "--replay", "FILE", "Play the devices' part from a transcript, and touch no hardware");

    /// <summary>Adds them to the command.</summary>
    public BenchArguments(Command command)
    {
        command.Add(bench);
        command.Add(seed);
        command.Add(transcript);
        command.Add(replay);
    }

    public BenchFile Load(ParseResult arguments) => BenchFile.Load(arguments.GetRequiredValue(bench));

    public BenchOptions Options(ParseResult arguments, CancellationToken stop) => new()
    {
        Stop = stop,
        Seed = arguments.GetValue(seed),
        TranscriptPath = arguments.GetValue(transcript),
        ReplayPath = arguments.GetValue(replay),
    };
}
