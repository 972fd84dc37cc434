using MathNet.Numerics.Statistics;
using Testbed.Benches;
using Testbed.Calibration.Format;
using Testbed.Calibration.Prediction;
using Testbed.Calibration.Statistics;
using static System.FormattableString;

namespace Testbed.Calibration.Fitting;

/// <summary>Turns one radio's raw samples into its calibration.</summary>
internal sealed class RadioFit
{
    private const double ErrorToWarnOf = 0.02, DriftToWarnOf = 0.01;

    private readonly BenchRadio radio;
    private readonly Outputs outputs;
    private readonly MatchedRail[] rails;
    private readonly Observation[] observations;
    private readonly Screening screening;

    /// <param name="samples">In the order taken, each with the number of interruptions before it.</param>
    /// <param name="known">What is known of each rail's monitor beforehand.</param>
    public RadioFit(
        BenchRadio radio,
        IReadOnlyList<(Sample Sample, int Session)> samples,
        IEnumerable<RailCalibration> known,
        Outputs outputs)
    {
        (this.radio, this.outputs) = (radio, outputs);
        var raw = samples.Select(one => one.Sample).ToArray();
        rails = [.. known.Select((rail, index) => MatchedRail.Of(rail, radio.Rails[index].Accuracy, index, raw))];
        observations = [.. samples.Select(one => new Observation(one.Sample, one.Session, rails, outputs))];
        screening = new Screening(radio, observations);
    }

    /// <summary>
    /// The 95 % random error of the curve at a typical point, as a fraction of the draw. Rounding is left out: repeats do not
    /// help it.
    /// </summary>
    public double Precision => 1.96 * screening.Curve.Points
        .Zip(screening.Curve.Fit.Leverages, (one, leverage) => (Point: one, Leverage: leverage))
        .Where(pair => !pair.Point.Sample.Asleep)
        .Select(pair =>
            Math.Sqrt(pair.Leverage * (pair.Point.Variance(screening.Noise) - pair.Point.StepVariance)) / Size(pair.Point))
        .RootMeanSquare();

    public RadioCalibration Finish(List<string> warnings)
    {
        var propagation = new Propagation(rails, screening.DriftU);
        var line = new LineFit(radio, screening, propagation, outputs);
        var (result, fit) = (line.ToCalibration(), line.Fit);
        if (!radio.IsAp)
        {
            var curve = new CurveFit(radio, screening, propagation);
            (result, fit) = line.HasOnePower || line.LackOfFit is { Rejected: true }
                ? (curve.Replace(result), curve.Fit)
                : (result, fit);
            result = result with { Curve = curve.Points(), Settings = outputs.Settings, Notes = [.. result.Notes, outputs.Note] };
        }

        result = result with
        {
            Device = radio.Identity,
            Links = radio.Links,
            SharedAmplifier = radio.HasSharedAmplifier,
            OutputSource = outputs.Source,
            Compression = outputs.Compression,
            Rails = Array.ConvertAll(rails, rail => rail.Correction),
        };

        // Judged by the very code that a run predicts with.
        var law = new DrawLaw(result, result.Model, radio.Links, "the calibration");
        double PredictW(Observation one) => one.Sample.Asleep ? law.IdleW
            : radio.IsAp ? law.StaticW + (law.DynamicW * one.Sample.Links)
            : law.AwakeW(one.OutputsW);
        result = result with
        {
            Quality = Judge(fit, PredictW) with { Line = line.LackOfFit },
            Samples = Array.ConvertAll(observations, one => one.Sample with
            {
                RfW = one.RfW,
                SupplyW = Math.Round(one.SupplyW, 10),
                FittedW = Math.Round(PredictW(one), 10),
                SetAside = one.SetAside,
            }),
        };
        warnings.AddRange(Doubts(result.Quality, result.PaEfficiency).Select(doubt => $"{radio.Name} {doubt}"));
        return result;
    }

    private static double Size(Observation one) => Math.Max(Math.Abs(one.SupplyW), Math.Sqrt(one.StepVariance));

    private FitQuality Judge(Regression fit, Func<Observation, double> predictW)
    {
        var unseen = Array.FindAll(observations, one => one.Sample.Kind == SampleKind.Validation);
        var errors = Array.ConvertAll(unseen, one => (one.SupplyW - predictW(one)) / Size(one));

        var leverages = fit.Fit.Leverages;
        var fitted = ScatterFit.Of(
            [.. fit.Points.Select((one, i) => (one.SupplyW, Math.Sqrt(leverages[i] * one.Variance(screening.Noise))))]);

        // What the unseen points miss by, beyond what chance can do to so few, is the model's error.
        var expected = unseen.Average(one =>
            (one.Variance(screening.Noise) + Math.Pow(fitted.At(one.SupplyW), 2)) / Math.Pow(Size(one), 2));
        var unexplained = Math.Max(0, errors.Average(error => error * error) - (2 * expected));
        return new FitQuality
        {
            Validation = new Validation(errors.Length, errors.RootMeanSquare(), errors.Max(Math.Abs)),
            Noise = screening.Noise,
            Prediction = fitted with
            {
                Relative = Math.Sqrt(Math.Pow(fitted.Relative, 2) + Math.Pow(screening.DriftU, 2) + unexplained),
            },
            Drift = screening.Drift,
        };
    }

    private IEnumerable<string> Doubts(FitQuality quality, Estimate? efficiency)
    {
        if (efficiency?.Value - efficiency?.U95 > 1 && !radio.Driver.Capabilities.RelativeScale)
        {
            yield return Invariant($"has a pa_efficiency of {efficiency!.Value:F2}, and no amplifier passes 1. ")
                + "Unless its draw hardly depends on its output, its shunt's value is wrong or a rail is missing: "
                + "run 'testbed check'.";
        }

        if (outputs.Warning is { } warning)
        {
            yield return warning;
        }

        if (screening.Outliers > 0)
        {
            yield return $"had {screening.Outliers} of {observations.Length} points set aside as outliers. "
                + "They are marked among its samples.";
        }

        if (quality.Prediction!.Relative > ErrorToWarnOf)
        {
            yield return Invariant($"is predicted to only {quality.Prediction.Relative:P1} (RMS). ")
                + "See its residuals: its links may differ, or its supply be noisy.";
        }

        if (radio.IsAp && quality.Line is { Rejected: true, WorstError: > ErrorToWarnOf / 2 and var worst })
        {
            yield return Invariant(
                $"does not draw the same for each chain: the straight line that schedules use errs by up to {worst:P1}.");
        }

        if (Math.Abs(screening.Drift) > Math.Max(DriftToWarnOf, 8 * screening.DriftU))
        {
            yield return Invariant($"drifted by {screening.Drift:P1} during the sweep. ")
                + "That was removed, but it may go on: give timing a longer warm_up.";
        }
    }
}
