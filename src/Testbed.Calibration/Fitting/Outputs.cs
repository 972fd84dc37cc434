using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Fitting;

/// <summary>The real output of each of a user's calibrated settings.</summary>
/// <param name="Note">What the output's scale rests on.</param>
internal sealed record Outputs(OutputSource Source, IReadOnlyList<SettingOutput> Settings, string Note)
{
    /// <summary>
    /// By rising setting. Two may give the same output at different draws, and are parted so that a curve has both.
    /// </summary>
    public IReadOnlyList<SettingOutput> Settings { get; } = Parted(Settings);

    /// <summary>The relative standard uncertainty of a random error that all settings share.</summary>
    public double ScaleU { get; init; }

    public Compression? Compression { get; init; }

    public string? Warning { get; init; }

    public static Outputs Nominal(IEnumerable<double> settingsW) => new(
        OutputSource.Nominal,
        [.. settingsW.Select(settingW => new SettingOutput(settingW, settingW))],
        "pa_efficiency is nominal: each setting is taken to be its own RF output.");

    /// <param name="table">A power meter's readings, by rising setting. They cover all the settings.</param>
    public static Outputs FromTable(IEnumerable<double> settingsW, (double SettingW, double RfW)[] table)
    {
        var line = new Polyline([.. table.Select(row => Math.Log(row.SettingW))], [.. table.Select(row => Math.Log(row.RfW))]);
        return new Outputs(
            OutputSource.Table,
            [.. settingsW.Select(settingW => new SettingOutput(settingW, Math.Exp(line.At(Math.Log(settingW)))))],
            "RF output is from a power meter's table. The meter's own error of scale is not in pa_efficiency's interval.");
    }

    private static SettingOutput[] Parted(IEnumerable<SettingOutput> settings)
    {
        var rising = settings.OrderBy(setting => setting.RfW).ToArray();
        for (var i = 1; i < rising.Length; i++)
        {
            rising[i] = rising[i] with { RfW = Math.Max(rising[i].RfW, rising[i - 1].RfW * (1 + 1e-6)) };
        }

        return [.. rising.OrderBy(setting => setting.SettingW)];
    }
}
