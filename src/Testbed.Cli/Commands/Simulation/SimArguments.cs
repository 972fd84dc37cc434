using System.CommandLine;
using Testbed.Benches;

namespace Testbed.Cli.Commands.Simulation;

/// <summary>Which simulated bench a command means.</summary>
internal sealed class SimArguments
{
    private readonly Argument<string> bench = new("BENCH") { Description = "A bench file (YAML) with a 'simulation' section" };

    private readonly Option<int?> seed = new("--seed") { Description = "In place of the seed in the file", HelpName = "N" };

    /// <summary>Adds them to the command.</summary>
    public SimArguments(Command command)
    {
        command.Add(bench);
        command.Add(seed);
    }

    public BenchFile Load(ParseResult arguments) => BenchFile.Load(arguments.GetRequiredValue(bench));

    public int? Seed(ParseResult arguments) => arguments.GetValue(seed);
}
