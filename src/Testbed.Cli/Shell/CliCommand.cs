using System.CommandLine;

namespace Testbed.Cli.Shell;

/// <summary>One command: its arguments, an example for its help, and what it does.</summary>
/// <param name="path">The words that call it, such as <c>run</c> or <c>sim serve</c>.</param>
internal abstract class CliCommand(string path, string description, string example) : Command(path.Split(' ')[^1], description)
{
    /// <summary>The command that this one stands under, if any.</summary>
    public string? Group { get; } = path.Contains(' ') ? path.Split(' ')[0] : null;

    public string Example { get; } = example;

    /// <summary>Returns an <see cref="ExitCode"/>. A signal cancels <paramref name="stop"/>.</summary>
    public abstract int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop);
}
