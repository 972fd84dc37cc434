using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Testbed.Cli.Shell;

/// <summary>All the commands, with their help.</summary>
internal static class CommandTree
{
    public static Option<bool> Json { get; } = new("--json")
    {
        Description = "Print the result as one JSON object, and nothing else, on standard output",
        Recursive = true,
    };

    public static RootCommand Build()
    {
        var root = new RootCommand("Measure radios' energy efficiency against an optimal scheduler's prediction.") { Json };
        var groups = new Dictionary<string, Command> { ["sim"] = new("sim", "Work with a simulated bench") };
        var commands = typeof(CliCommand).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(CliCommand)) && !type.IsAbstract)
            .Select(type => (CliCommand)Activator.CreateInstance(type)!);
        foreach (var command in commands)
        {
            (command.Group is null ? root : groups[command.Group]).Add(command);
        }

        foreach (var group in groups.Values)
        {
            root.Add(group);
        }

        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        return root;
    }

    public static IEnumerable<Command> Walk(Command command) => command.Subcommands.SelectMany(Walk).Prepend(command);

    public static string PathOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : "testbed";

    private sealed class HelpWithExample(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            help.Invoke(parseResult);
            var example = parseResult.CommandResult.Command switch
            {
                CliCommand command => command.Example,
                RootCommand => "testbed demo",
                var group => group.Subcommands.OfType<CliCommand>().First().Example,
            };
            parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
            return ExitCode.Done;
        }
    }
}
