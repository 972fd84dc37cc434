using System.CommandLine;
using System.Globalization;
using Spectre.Console;
using Testbed.Cli.Shell;
using Testbed.Files.Units;
using Testbed.Simulation;
using Testbed.Simulation.Truths;

namespace Testbed.Cli.Commands.Simulation;

internal sealed class TruthCommand : CliCommand
{
    private const int FormatVersion = 1;
    private const int MostCurvePoints = 400;

    private readonly SimArguments bench;

    public TruthCommand()
        : base(
            "truth",
            "Print a simulated bench's true parameters, to judge a calibration by",
            "testbed sim truth hil-configs/sim-lab.bench.yaml --seed 7") => bench = new SimArguments(this);

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        using var sim = new SimulatedBench(bench.Load(arguments), bench.Seed(arguments));
        var radios = sim.Truth.Radios.Select(Thin).ToList();
        terminal.Result(new { FormatVersion, sim.Seed, sim.DeviceSeed, sim.Truth.NoiseW, Radios = radios }, () =>
        {
            var table = new Table().AddColumns("Radio", "Amplifier", "Model", "P_idle", "P_sta", "P_dyn", "PA efficiency");
            foreach (var radio in radios)
            {
                string[] cells =
                [
                    radio.Name, radio.Amplifier?.Replace('_', ' ') ?? "-", radio.Model,
                    .. new[] { radio.PIdleW, radio.PStaW, radio.PDynW }.Select(powerW => Dimension.Power.Format(powerW)),
                    radio.PaEfficiency?.ToString("0.0000", CultureInfo.InvariantCulture) ?? "-",
                ];
                table.AddRow(cells.Select(cell => Terminal.Cell(cell)));
            }

            terminal.Results.Write(table);
            terminal.Line($"Seed {sim.Seed}. The values are those of warm radios.");
            if (radios.Exists(radio => radio.Model == "curve"))
            {
                terminal.Line("A curve's efficiency is that at its top. Compare the whole curve, which --json gives.");
            }
        });
        return ExitCode.Done;
    }

    /// <summary>A radio with 0.01 dB steps has thousands of levels. Both ends are kept.</summary>
    private static RadioTruth Thin(RadioTruth radio)
    {
        var (count, stride) = (radio.Curve.Count, 1 + (radio.Curve.Count / MostCurvePoints));
        return radio with { Curve = [.. radio.Curve.Where((_, index) => index % stride == 0 || index == count - 1)] };
    }
}
