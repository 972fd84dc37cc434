using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;
using static System.FormattableString;

namespace Testbed.Calibration.Fitting;

/// <summary>Finds each setting's output from what the access point heard over the cabled path.</summary>
internal static class CableFit
{
    private const double WireStepU = 0.0007, UnheardU = 0.05, PlausibleDb = 6;

    private const string ScaleFromLoss =
        "pa_efficiency is nominal: its scale rests on the cabled path's stated loss and the receiver, "
        + "which its interval leaves out.";

    private const string ScaleFromSettings =
        "pa_efficiency is nominal: the receiver gave each setting's output against the others', and the settings gave the scale.";

    /// <param name="loss">The cabled path's, or null if it or the receiver cannot give an absolute scale.</param>
    /// <param name="settingsAreDbm">Whether the transmitter has an absolute scale, which the loss should then agree with.</param>
    public static Outputs Of(double[] settingsW, IReadOnlyList<Heard> all, double? loss, bool settingsAreDbm)
    {
        var rounds = all.DistinctBy(one => one.Round).Count();
        var heard = all.Where(one => one is { IsAlone: true, IsClear: true }).GroupBy(one => one.SettingW)
            .Where(repeats => repeats.Count() == rounds).OrderBy(repeats => repeats.Key).ToArray();
        if (rounds < 2 || heard.Length < Math.Min(2, settingsW.Length))
        {
            const string Unheard =
                "was not heard clearly over the cabled path, so its output is nominal. Check the cable's loss.";
            return Outputs.Nominal(settingsW) with { Warning = Unheard };
        }

        var (logRatios, us) = LogRatios(heard);
        var offsetDb = 10 * Math.Log10(Math.Exp(logRatios.Median()) * (loss ?? 1));
        var isImplausible = loss is not null && settingsAreDbm && Math.Abs(offsetDb) > PlausibleDb;
        var trustedLoss = isImplausible ? null : loss;
        var scale = trustedLoss ?? Math.Exp(-logRatios.Median());

        double[] heardW = [.. heard.Select(repeats => repeats.Key)];
        var (ratioAt, uAt, common) = (new Polyline(heardW, logRatios), new Polyline(heardW, us), Common(logRatios, us, rounds));
        var settings = settingsW.Select(settingW => new SettingOutput(
            settingW,
            settingW * scale * Math.Exp(common?.LogRatio ?? ratioAt.At(settingW)),
            common is not null ? 0 : heardW.Contains(settingW) ? uAt.At(settingW) : UnheardU));
        var unheard = settingsW.Length - heard.Length;
        return new Outputs(OutputSource.Cable, [.. settings], trustedLoss is null ? ScaleFromSettings : ScaleFromLoss)
        {
            ScaleU = common?.U ?? 0,
            Compression = CompressionFit.Of(all),
            Warning = (isImplausible, unheard) switch
            {
                (true, _) => Invariant($"was heard {offsetDb:+0.0;-0.0} dB from its settings. Check cabled_path's loss."),
                (_, > 0) => $"had {unheard} of {settingsW.Length} settings too weak or too strong for the receiver over the "
                    + "cabled path. Their output is inferred from the nearest that was heard.",
                _ => null,
            },
        };
    }

    /// <summary>
    /// The one ratio that explains every setting, if there is one. Their differences are then noise, and best left out.
    /// </summary>
    private static (double LogRatio, double U)? Common(double[] logRatios, double[] us, int rounds)
    {
        var weights = Array.ConvertAll(us, u => 1 / (u * u));
        var mean = logRatios.Zip(weights, (ratio, weight) => ratio * weight).Sum() / weights.Sum();
        var chiSquared = logRatios.Zip(weights, (ratio, weight) => weight * Math.Pow(ratio - mean, 2)).Sum();
        var dof = logRatios.Length - 1;
        return dof == 0 || FisherSnedecor.CDF(dof, dof * (rounds - 1), chiSquared / dof) < 0.999
            ? (mean, 1 / Math.Sqrt(weights.Sum()))
            : null;
    }

    /// <summary>For each setting, the logarithm of received power over setting, and its standard uncertainty.</summary>
    private static (double[] LogRatios, double[] Us) LogRatios(IGrouping<double, Heard>[] heard)
    {
        var logs = Array.ConvertAll(heard, repeats => repeats.Select(one => Math.Log(one.SignalW / one.SettingW)).ToArray());
        var (means, rounds) = (Array.ConvertAll(logs, repeats => repeats.Average()), logs[0].Length);

        // Each round was on another link, whose own gain is no noise.
        var shifts = Enumerable.Range(0, rounds).Select(round => logs.Select((repeats, i) => repeats[round] - means[i]).Median())
            .ToArray();

        // A receiver's noise adds the same error to every amplitude, and its gain's noise the same share.
        var amplitudes = Array.ConvertAll(heard, repeats => Math.Sqrt(repeats.Average(one => one.SignalW)));
        var unbias = Math.Sqrt(rounds / (rounds - 1.0));
        var errors = logs.SelectMany((repeats, i) =>
            repeats.Select((log, round) => (amplitudes[i], amplitudes[i] * unbias * (log - means[i] - shifts[round]))));
        var scatter = ScatterFit.Of([.. errors]);
        double MeanU(double amplitude) => double.Hypot(WireStepU, scatter.At(amplitude) / amplitude / Math.Sqrt(rounds));
        return (means, Array.ConvertAll(amplitudes, MeanU));
    }
}
