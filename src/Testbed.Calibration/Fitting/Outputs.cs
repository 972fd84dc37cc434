using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;
using static System.FormattableString;

namespace Testbed.Calibration.Fitting;

/// <summary>The real output of each of a user's calibrated settings.</summary>
/// <param name="ScaleU">The relative standard uncertainty of a random error that all settings share.</param>
/// <param name="Note">What the output's scale rests on.</param>
internal sealed record Outputs(OutputSource Source, IReadOnlyList<SettingOutput> Settings, double ScaleU, string Note, string? Warning = null)
{
    private const double WireStepU = 0.0007;
    private const double UnheardU = 0.05;
    private const double PlausibleRatio = 4;

    public Compression? Compression { get; private init; }

    public static Outputs Nominal(IEnumerable<double> settingsW) => new(
        OutputSource.Nominal,
        [.. settingsW.Select(settingW => new SettingOutput(settingW, settingW))],
        0,
        "pa_efficiency is nominal: each setting is taken to be its own RF output.");

    /// <param name="table">A power meter's readings, by rising setting. They cover all the settings.</param>
    public static Outputs FromTable(IEnumerable<double> settingsW, (double SettingW, double RfW)[] table)
    {
        var line = new Polyline(Array.ConvertAll(table, row => Math.Log(row.SettingW)), Array.ConvertAll(table, row => Math.Log(row.RfW)));
        return new Outputs(
            OutputSource.Table,
            Distinct(settingsW.Select(settingW => new SettingOutput(settingW, Math.Exp(line.At(Math.Log(settingW)))))),
            0,
            "RF output is from a power meter's table. The meter's own error of scale is not in pa_efficiency's interval.");
    }

    /// <param name="loss">The cabled path's, or null if the receiver has no absolute scale.</param>
    public static Outputs FromCable(double[] settingsW, IReadOnlyList<Heard> all, double? loss)
    {
        var heard = all.Where(one => one is { IsAlone: true, IsClear: true }).GroupBy(one => one.SettingW)
            .Where(repeats => repeats.Count() == all.Max(one => one.Round) + 1).OrderBy(repeats => repeats.Key).ToArray();
        if (heard.Length < Math.Min(2, settingsW.Length))
        {
            return Nominal(settingsW) with { Warning = "was not heard clearly over the cabled path, so its output is nominal. Check the cable and its loss." };
        }

        var (logRatios, us) = LogRatios(heard);
        var scale = loss ?? Math.Exp(-logRatios.Median());
        var weights = Array.ConvertAll(us, u => 1 / (u * u));
        var mean = logRatios.Zip(weights, (ratio, weight) => ratio * weight).Sum() / weights.Sum();

        // If one ratio explains every setting, their differences are only noise, and are best left out.
        var chiSquared = logRatios.Zip(weights, (ratio, weight) => weight * Math.Pow(ratio - mean, 2)).Sum();
        var dof = heard.Length - 1;
        var isOneRatio = dof == 0 || FisherSnedecor.CDF(dof, dof * (heard[0].Count() - 1), chiSquared / dof) < 0.999;
        var heardW = Array.ConvertAll(heard, repeats => repeats.Key);
        var (ratioAt, uAt) = (new Polyline(heardW, logRatios), new Polyline(heardW, us));
        var settings = settingsW.Select(settingW => new SettingOutput(
            settingW,
            settingW * scale * Math.Exp(isOneRatio ? mean : ratioAt.At(settingW)),
            isOneRatio ? 0 : heardW.Contains(settingW) ? uAt.At(settingW) : UnheardU));
        var note = loss is null
            ? "pa_efficiency is nominal: the receiver has no absolute scale, so it gave only each setting's output against the others'."
            : "pa_efficiency is nominal: its scale rests on the cabled path's stated loss and the receiver's, which are not in its interval.";
        return new Outputs(OutputSource.Cable, Distinct(settings), isOneRatio ? 1 / Math.Sqrt(weights.Sum()) : 0, note, Doubt())
        {
            Compression = CompressionFit.Of(all),
        };

        string? Doubt() =>
            Math.Abs(mean + Math.Log(scale)) > Math.Log(PlausibleRatio)
                ? Invariant($"was heard {10 * Math.Log10(scale * Math.Exp(mean)):+0.0;-0.0} dB from its settings. If it has a dBm scale, check cabled_path's loss.")
            : heard.Length < settingsW.Length
                ? $"had {settingsW.Length - heard.Length} of {settingsW.Length} settings too weak or too strong for the receiver over the cabled path. "
                    + "Their output is inferred from the nearest that was heard."
            : null;
    }

    /// <summary>For each setting, the logarithm of received power over setting, and its standard uncertainty.</summary>
    private static (double[] LogRatios, double[] Us) LogRatios(IGrouping<double, Heard>[] heard)
    {
        var logs = Array.ConvertAll(heard, repeats => repeats.Select(one => Math.Log(one.SignalW / one.SettingW)).ToArray());
        var (means, rounds) = (Array.ConvertAll(logs, repeats => repeats.Average()), logs[0].Length);

        // Each round was on another link, whose own gain is no noise.
        var shifts = Enumerable.Range(0, rounds).Select(round => logs.Select((repeats, i) => repeats[round] - means[i]).Median()).ToArray();

        // A receiver's noise adds the same error to every amplitude, and its gain's noise the same share.
        var amplitudes = Array.ConvertAll(heard, repeats => Math.Sqrt(repeats.Average(one => one.SignalW)));
        var unbias = Math.Sqrt(rounds / (rounds - 1.0));
        var scatter = ScatterFit.Of(
            [.. logs.SelectMany((repeats, i) => repeats.Select((log, round) => (amplitudes[i], amplitudes[i] * unbias * (log - means[i] - shifts[round]))))]);
        return (means, Array.ConvertAll(amplitudes, amplitude => double.Hypot(WireStepU, scatter.At(amplitude) / amplitude / Math.Sqrt(rounds))));
    }

    /// <summary>Two settings may give the same output at different draws, and a curve needs a point for each.</summary>
    private static SettingOutput[] Distinct(IEnumerable<SettingOutput> settings)
    {
        var floorW = 0.0;
        var parted = settings.OrderBy(setting => setting.RfW).Select(setting => setting with { RfW = floorW = Math.Max(setting.RfW, floorW * (1 + 1e-6)) });
        return [.. parted.ToArray().OrderBy(setting => setting.SettingW)];
    }
}
