using System.CommandLine;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;
using Testbed.Calibration.Trimming;
using Testbed.Cli.Shell;
using Testbed.Files;
using Testbed.Files.Units;
using Testbed.Scripting;

namespace Testbed.Cli.Commands.Calibrating;

internal sealed class TrimCommand : CliCommand
{
    private readonly BenchArguments bench;
    private readonly Argument<string> rail = new("RAIL") { Description = "A radio, or radio/rail if it has several" };
    private readonly TextOption output = new(
        "--out", "FILE", "The file of trims to add this point to. Without it, only read the monitor");
    private readonly Option<bool> zero = new("--zero") { Description = "No current flows: the shunt's sense inputs are joined" };
    private readonly TextOption current = new(
        "--current", "AMPS", "The true current, from a multimeter or an electronic load, such as 98.31mA");
    private readonly TextOption load = new(
        "--load", "OHMS", "A resistor that is the rail's only load, such as 33Ohm. Needs --voltage");
    private readonly TextOption voltage = new("--voltage", "VOLTS", "The true voltage at the load, such as 3.2984V");
    private readonly TextOption accuracy = new(
        "--accuracy", "PERCENT", "The limit of each reference's error at its reading, such as 0.05%");
    private readonly Option<bool> awake = new("--awake")
    {
        Description = "Wake the radio, or switch on all of an access point's chains",
    };
    private readonly TextOption hold = new("--hold", "TIME", "How long to hold the load and read it (default 2s)");

    public TrimCommand()
        : base(
            "trim",
            "Measure a monitor's zero and span against a multimeter or a known load. Nothing transmits",
            "testbed trim bench.yaml ue1 --awake --current 98.31mA --voltage 3.2984V --accuracy 0.05% --out trims.json")
    {
        bench = new BenchArguments(this);
        Add(rail);
        foreach (var option in new Option[] { output, zero, current, load, voltage, accuracy, awake, hold })
        {
            Add(option);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var (file, path, reference) = (bench.Load(arguments), arguments.GetValue(output), ReadReference(arguments));
        if (path is null != reference is { CurrentA: null, BusV: null })
        {
            throw new InputException(
                path is null
                    ? "add --out FILE, to keep this point in."
                    : "say what is true with --zero, --current, --load or --voltage.");
        }

        var trims = File.Exists(path) ? TrimFile.Load(path) : new TrimFile();
        var time = TimeSpan.FromSeconds(hold.Quantity(arguments, Dimension.Time, 0.1, 600) ?? 2);
        using var open = Lab.Open(file, bench.Options(arguments, stop));
        var (radio, index) = TrimReader.Find(open, arguments.GetRequiredValue(rail));
        var point = TrimReader.Read(
            open, radio, index, arguments.GetValue(awake), time, reference, TimeProvider.System.GetUtcNow());
        RailCalibration? result = null;
        if (path is not null)
        {
            trims = trims.With(radio, index, point);
            AtomicFile.Write(path, StoredJson.Write(trims), overwrite: true);
            result = trims.RailOf(radio, index);
        }

        var device = radio.Rails[index].Spec.Device;
        terminal.Result(new { Rail = device, CurrentA = point.ReadA, BusV = point.ReadV, Correction = result }, () =>
        {
            terminal.Line(
                $"{device} reads {Dimension.Current.Format(point.ReadA, 5)} at {Dimension.Voltage.Format(point.ReadV, 5)}.");
            if (result is not null)
            {
                terminal.Line($"Datasheet: {Limits(Datasheet.Of(radio.Rails[index]))}\nTrimmed:   {Limits(result)}");
                terminal.Line($"Saved in {path}. Give it to 'testbed calibrate' with --trims.");
            }
        });
        return ExitCode.Done;
    }

    private static string Limits(RailCalibration rail)
    {
        var scale = rail.ScaleLimits.Values.Aggregate(default(Spread), (sum, limit) => sum + Spread.Rectangular(limit));
        return $"zero {Dimension.Current.Format(rail.ZerosA[^1], 3)} ± {Dimension.Current.Format(rail.ZeroLimitA, 2)}, "
            + FormattableString.Invariant($"power × {rail.CurrentGain * rail.BusGain:F5} ± {Wording.Percent(scale.U95)}");
    }

    private Reference ReadReference(ParseResult arguments)
    {
        var currentA = current.Quantity(arguments, Dimension.Current, 1e-9, 1e3);
        var loadOhm = load.Quantity(arguments, Dimension.Resistance, 1e-3, 1e7);
        var busV = voltage.Quantity(arguments, Dimension.Voltage, 0.1, 1e3);
        var limit = accuracy.Quantity(arguments, Dimension.Fraction, 1e-6, 0.1);
        var isZero = arguments.GetValue(zero);
        var fault = new[] { isZero, currentA is not null, loadOhm is not null }.Count(given => given) > 1
            ? "give only one of --zero, --current and --load."
            : loadOhm is not null && busV is null ? "--load needs --voltage, measured across the resistor."
            : limit is null && (currentA ?? busV) is not null
                ? "add --accuracy, the limit of the reference's error from its specification, such as 0.05%."
            : null;

        // The current in a resistor has the errors of both the resistor and the voltmeter.
        return fault is not null ? throw new InputException(fault)
            : loadOhm is not null ? new Reference(busV / loadOhm, 2 * limit!.Value, busV, limit.Value)
            : new Reference(isZero ? 0 : currentA, limit ?? 0, busV, limit ?? 0);
    }
}
