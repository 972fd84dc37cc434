using System.CommandLine;
using System.CommandLine.Completions;
using Testbed.Cli.Shell;

namespace Testbed.Cli.Commands.Setup;

/// <summary>Prints a script that lists every word, so that a press of Tab does not have to start .NET.</summary>
internal sealed class CompletionCommand : CliCommand
{
    private readonly Argument<string> shell = new Argument<string>("SHELL") { Description = "The shell" }.AcceptOnlyFromAmong(
        "bash", "zsh",
        "fish");

    public CompletionCommand()
        : base("completion", "Print a shell's completion script", "source <(testbed completion bash)") => Add(shell);

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var commands = CommandTree.Walk(arguments.RootCommandResult.Command).ToList();
        var script = arguments.GetRequiredValue(shell) switch
        {
            "bash" => Bash(commands),
            "zsh" => "autoload -U +X bashcompinit && bashcompinit\n" + Bash(commands),
            _ => string.Join('\n', commands.SelectMany(Fish)),
        };
        terminal.Result(new { Script = script }, () => terminal.Line(script));
        return ExitCode.Done;
    }

    private static string Choices(Symbol symbol) =>
        symbol is Option { ValueType: var type } && type == typeof(bool)
            ? ""
            : string.Join(' ', symbol.GetCompletions(CompletionContext.Empty).Select(item => item.Label));

    private static string Words(Command command) =>
        string.Join(' ', command.Subcommands.Select(inner => inner.Name).Concat(command.Arguments.Select(Choices))).Trim();

    private static IEnumerable<Option> OptionsOf(Command command) =>
        command
            .Options.Concat(command.Parents.OfType<Command>().SelectMany(OptionsOf).Where(option => option.Recursive))
            .Where(option => !option.Hidden);

    private static string Bash(List<Command> commands)
    {
        // The longest paths come first, as the first pattern that matches wins.
        var cases = commands
            .OrderByDescending(command => CommandTree.PathOf(command).Count(' '))
            .Select(command =>
            {
                var values = command
                    .Options.Where(option => Choices(option).Length > 0)
                    .Select(option => $"; [[ $previous == {option.Name} ]] && words='{Choices(option)}'");
                var options = string.Join(' ', OptionsOf(command).Select(option => option.Name));
                var path = CommandTree.PathOf(command);
                return $"    '{path} '*) options='{options}'; words='{Words(command)}'{string.Concat(values)} ;;";
            });
        return $$"""
            _testbed() {
              local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} options words
              case "testbed ${COMP_WORDS[*]:1:$((COMP_CWORD-1))} " in
            {{string.Join('\n', cases)}}
              esac
              [[ $current == -* ]] && words=$options
              COMPREPLY=($(compgen -W "$words" -- "$current"))
            }
            complete -o default -F _testbed testbed
            """;
    }

    private static IEnumerable<string> Fish(Command command)
    {
        var within = command is RootCommand ? "__fish_use_subcommand" : $"__fish_seen_subcommand_from {command.Name}";
        return OptionsOf(command)
            .Select(option =>
                $"complete -c testbed -n '{within}' -l {option.Name[2..]}"
                + (Choices(option) is { Length: > 0 } values ? $" -x -a '{values}'" : "")
            )
            .Concat(Words(command) is { Length: > 0 } words ? [$"complete -c testbed -n '{within}' -f -a '{words}'"] : []);
    }
}
