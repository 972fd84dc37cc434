using System.CommandLine;

namespace Testbed.Cli.Shell;

/// <summary>One command: its arguments, an example for its help, and what it does.</summary>
internal abstract class CliCommand(string name, string description, string example) : Command(name, description)
{
    public string Example { get; } = example;

    /// <summary>Returns an <see cref="ExitCode"/>. A signal cancels <paramref name="stop"/>.</summary>
    public abstract int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop);
}
