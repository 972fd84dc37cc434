using Testbed.Benches;
using Testbed.Benches.Measuring;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;
using Testbed.Scheduling;

namespace Testbed.Calibration.Prediction;

/// <summary>A calibration bound to the bench that it was made on: all that a closed loop needs from it. For one thread.</summary>
internal sealed class BenchModel
{
    private readonly Bench bench;
    private readonly RadioCalibration[] radios;
    private readonly IReadOnlyList<RailCalibration>[] rails;
    private readonly UserModel?[] users;

    /// <param name="now">The date, to judge the calibration's age by.</param>
    /// <param name="forced">A model for every user, in place of each one's own.</param>
    /// <exception cref="Files.InputException">
    /// It is of other devices or another plan, or lacks a number that a run needs.
    /// </exception>
    public BenchModel(CalibrationFile calibration, Bench bench, DateTimeOffset now, DrawModel? forced = null)
    {
        (Calibration, this.bench) = (calibration, bench);
        radios = BenchMatch.Require(calibration, bench);
        Warnings = [.. BenchMatch.Warnings(calibration, bench, now)];
        rails =
        [
            .. bench.Radios.Select(radio =>
                radios[radio.Index].Rails is { Count: > 0 } own ? own : [.. radio.Rails.Select(Datasheet.Of)]),
        ];
        users =
        [
            .. bench.Radios.Zip(
                radios, (radio, own) => radio.IsAp ? null : new UserModel(radio, own, forced ?? own.Model, calibration.Source)),
        ];
        Users = [.. users.OfType<UserModel>()];
        var ap = new DrawLaw(radios[bench.Ap.Index], DrawModel.Linear, bench.Ap.Links, calibration.Source);
        Ap = new AccessPoint(ap.IdleW + ap.StaticW, ap.DynamicW);
    }

    public CalibrationFile Calibration { get; }

    /// <summary>What to tell whoever runs with it, such as its age.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>In the order of <see cref="Bench.Users"/>.</summary>
    public IReadOnlyList<UserModel> Users { get; }

    public AccessPoint Ap { get; }

    /// <summary>A radio's draw under the setting that <see cref="Bench.Apply"/> returned.</summary>
    public double PredictW(BenchRadio radio, BenchSetting applied) =>
        users[radio.Index]?.PredictW(applied.PowersW(radio)) ?? (Ap.StaticW + (Ap.DynamicW * applied.Chains.Count(on => on)));

    /// <summary>A radio's measured draw, with its monitors' zero and span applied.</summary>
    public double MeasuredW(BenchRadio radio, Measurement measurement) =>
        Enumerable.Range(0, radio.Rails.Count).Sum(rail => MeasuredW(radio, rail, measurement));

    /// <summary>The same for one of its rails.</summary>
    public double MeasuredW(BenchRadio radio, int rail, Measurement measurement) =>
        measurement.Draws[radio.Index].Rails[rail].Average(rails[radio.Index][rail].PowerW);

    /// <summary>The uncertainty of the whole bench's draw during a measurement.</summary>
    /// <param name="emulatedW">A draw that is added to both prediction and measurement, and has no error.</param>
    public PowerBudget Budget(Measurement measurement, double emulatedW = 0) => Budget(bench.Radios, measurement, emulatedW);

    /// <summary>The uncertainty of one radio's draw. A ratio far outside its interval means that the radio has drifted.</summary>
    public PowerBudget Budget(BenchRadio radio, Measurement measurement) => Budget([radio], measurement, 0);

    private PowerBudget Budget(IReadOnlyList<BenchRadio> chosen, Measurement measurement, double totalW)
    {
        Spread monitors = default, model = default, noise = default;
        var averaging = Math.Sqrt((Calibration.Provenance?.Sweep?.WindowS ?? 0) / measurement.Duration.TotalSeconds);
        foreach (var radio in chosen)
        {
            var drawW = 0.0;
            foreach (var (index, rail) in rails[radio.Index].Index())
            {
                var (railW, busV) = (MeasuredW(radio, index, measurement), measurement.Draws[radio.Index].Rails[index][0].BusV);
                foreach (var limit in rail.ScaleLimits.Values)
                {
                    monitors += Spread.Rectangular(limit * railW);
                }

                monitors += Spread.Rectangular(rail.ZeroLimitA * busV)
                    + Spread.Rectangular(busV > 0 ? rail.BusZeroLimitV * railW / busV : 0);
                noise += Spread.Rectangular(radio.Rails[index].Accuracy.CurrentStepA * busV / 2);
                drawW += railW;
            }

            var quality = radios[radio.Index].Quality;
            model += Spread.Normal(quality?.Prediction?.At(drawW) ?? 0);
            noise += Spread.Normal(averaging * quality?.Noise?.At(drawW) ?? 0);
            totalW += drawW;
        }

        var perW = 1 / Math.Max(Math.Abs(totalW), 1e-12);
        return new PowerBudget(monitors * perW, model * perW, noise * perW);
    }
}
