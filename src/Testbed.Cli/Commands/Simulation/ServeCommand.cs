using System.CommandLine;
using Testbed.Cli.Shell;
using Testbed.Simulation.Serving;

namespace Testbed.Cli.Commands.Simulation;

internal sealed class ServeCommand : CliCommand
{
    private readonly SimArguments bench;

    private readonly Option<string> folder = new("--out")
    {
        Description = "The folder for bench.yaml, which names the ports, and air.jsonl, which logs who is transmitting",
        HelpName = "DIR",
        Required = true,
    };

    public ServeCommand()
        : base(
            "serve",
            "Serve a simulated bench on pseudo-terminals, in real time, until interrupted",
            "testbed sim serve hil-configs/sim-small.bench.yaml --out served")
    {
        bench = new SimArguments(this);
        Add(folder);
    }

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var file = bench.Load(arguments);
        using var server = new BenchServer(file, arguments.GetRequiredValue(folder), bench.Seed(arguments));
        var radios = file.Radios.Zip(server.Ports, (radio, port) => new { radio.Name, Port = port }).ToList();
        terminal.Result(new { Bench = server.BenchPath, Air = server.AirPath, server.Seed, Radios = radios }, () =>
        {
            radios.ForEach(radio => terminal.Line($"{radio.Name} is on {radio.Port}."));
            terminal.Line($"Serving {file.Name} with seed {server.Seed}. Its bench file is {server.BenchPath}.");
        });
        terminal.Note("Give that bench file to 'testbed check' or 'testbed run' in another terminal. Ctrl-C stops serving.");
        server.Wait(stop);
        return ExitCode.Done;
    }
}
