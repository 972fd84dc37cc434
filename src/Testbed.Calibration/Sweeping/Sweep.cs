using MathNet.Numerics.Statistics;
using Testbed.Benches;
using Testbed.Calibration.Fitting;
using Testbed.Calibration.Format;
using Testbed.Files.Units;
using static System.FormattableString;

namespace Testbed.Calibration.Sweeping;

/// <summary>
/// One calibration of a warm bench: settling, then each setting's output, then passes over the draws until they are precise.
/// </summary>
/// <param name="rails">What is known beforehand of each radio's monitors.</param>
internal sealed class Sweep(
    Bench bench, SweepPlan plan, Recorder recorder, IReadOnlyList<RailCalibration[]> rails, CalibrationOptions options, int seed)
{
    private const double UnsettledToWarnOf = 0.005;

    private readonly List<(Sample Sample, int Session)>[] samples = [.. bench.Radios.Select(_ => new List<(Sample, int)>())];
    private Pace pace = plan.Pace;

    public (RadioCalibration[] Radios, SweepRecord Record) Run(List<string> warnings)
    {
        FindSettling(warnings);
        var outputs = FindOutputs();
        var (passes, wanted, most) = (0, SweepPlan.LeastPasses, plan.MostPasses(pace));
        RadioFit[] fits = [];
        while (passes < wanted)
        {
            for (; passes < wanted; passes++)
            {
                Pass(passes, wanted);
            }

            bench.Sleep();
            Report("Fitting", 0);
            fits =
            [
                .. bench.Radios.Select(radio =>
                    new RadioFit(radio, samples[radio.Index], rails[radio.Index], outputs[radio.Index])),
            ];
            wanted = (int)Math.Min(most, Math.Ceiling(passes * Math.Pow(fits.Max(fit => fit.Precision) / options.Precision, 2)));
        }

        foreach (var (radio, fit) in bench.Radios.Zip(fits).Where(pair => pair.Second.Precision > options.Precision))
        {
            warnings.Add(Invariant($"{radio.Name} reached a precision of {fit.Precision:P2} in {passes} passes, ")
                + Invariant($"not {options.Precision:P2}. Its intervals allow for that."));
        }

        var record = new SweepRecord(
            bench.File.Timing.WarmUp.TotalSeconds,
            recorder.ElapsedS,
            pace.Settle.TotalSeconds,
            pace.Window.TotalSeconds,
            options.Precision,
            passes,
            recorder.Session,
            recorder.Retakes);
        return (Array.ConvertAll(fits, fit => fit.Finish(warnings)), record);
    }

    private void Report(string stage, double fraction) => options.Progress?.Invoke(new CalibrationProgress(stage, fraction));

    private void FindSettling(List<string> warnings)
    {
        Report("Timing the supplies", 0);
        var (settle, unsettled) = new Settling(bench, recorder, plan.Designs, pace).Find();
        if (settle > pace.Settle && unsettled > UnsettledToWarnOf)
        {
            warnings.Add(
                Invariant($"After timing.settle a supply is still {unsettled:P1} of a step from its final draw. ")
                + $"The sweep waited {Dimension.Time.Format(settle.TotalSeconds)}: "
                + "write that in the bench file, so that runs do too.");
        }

        pace = pace with { Settle = settle };
    }

    private Outputs[] FindOutputs()
    {
        var sweep = new OutputSweep(bench, recorder, plan.Designs, pace, seed);

        // A bench that is cabled all the time has a path for each user, and its file states only the least of their losses.
        double? loss = bench.File.CabledPath is { Switched: true } path && !bench.Ap.Driver.Capabilities.RelativeScale
            ? path.Loss
            : null;
        Outputs Of(BenchRadio radio) => (plan.Designs[radio.Index].SettingsW, plan.Tables[radio.Index], sweep.Of(radio)) switch
        {
            (var settingsW, { } table, _) => Outputs.FromTable(settingsW, table),
            (var settingsW, _, { } heard) => CableFit.Of(settingsW, heard, loss, !radio.Driver.Capabilities.RelativeScale),
            var (settingsW, _, _) => Outputs.Nominal(settingsW),
        };

        // A rate follows the logarithm of the output, so one standard deviation at the precision is enough.
        bool IsPrecise(BenchRadio user) => Of(user).Settings.Select(setting => setting.RelativeU).Median() <= options.Precision;
        bool IsWanted(int round) => round < OutputSweep.LeastRounds || !bench.Users.All(IsPrecise);
        for (var round = 0; round < plan.MostRounds(pace) && IsWanted(round); round++)
        {
            sweep.Round(
                round, share => Report("Measuring RF output", (round + share) / Math.Max(OutputSweep.LeastRounds, round + 1)));
        }

        return [.. bench.Radios.Select(Of)];
    }

    private void Pass(int pass, int passes)
    {
        var points = plan.Designs.Select(design => design.Pass(pass, plan.PassLength, seed)).ToArray();
        var matching = pass < SweepPlan.LeastPasses
            && bench.Radios.Any(radio => radio.Rails.Any(rail => rail.Accuracy.Ranges.Count > 1));
        Probe[] probes = matching
            ? [new(pace.Settle, pace.Glance, WidestRange: true), new(TimeSpan.Zero, pace.Window)]
            : [new(pace.Settle, pace.Window)];
        for (var step = 0; step < plan.PassLength; step++)
        {
            Report("Sweeping", (pass + ((double)step / plan.PassLength)) / passes);
            var visit = recorder.Take(Point.ToSetting(bench, radio => points[radio.Index][step]), probes);
            foreach (var radio in bench.Radios)
            {
                var point = points[radio.Index][step];
                var wide = matching
                    ? visit.Shots[0].Readings[radio.Index].Select(reading => reading with { Matching = true })
                    : [];
                var sample = new Sample
                {
                    Kind = point.Kind,
                    AtS = Math.Round(visit.AtS, 4),
                    Asleep = point.Asleep,
                    Links = point.Links,
                    SettingsW = point.SettingsW,
                    SupplyW = 0,
                    Readings = [.. wide, .. visit.Shots[^1].Readings[radio.Index]],
                };
                samples[radio.Index].Add((sample, visit.Session));
            }
        }
    }
}
