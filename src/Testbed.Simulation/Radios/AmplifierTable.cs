using MathNet.Numerics.Statistics;
using Testbed.Files;
using Testbed.Files.Units;
using Testbed.Files.Yaml;
using Testbed.Simulation.Settings;

namespace Testbed.Simulation.Radios;

/// <summary>
/// An amplifier's output and draw at some settings. Between them the output is linear in dB, and the draw in √p.
/// </summary>
internal sealed class AmplifierTable
{
    private readonly double[] settingsW;
    private readonly double[] outputsW;
    private readonly double[] suppliesW;

    public AmplifierTable(YamlValue value)
    {
        var rows = value.IsList ? value.List().ConvertAll(ReadRow) : ReadFile(value.FilePath());
        var settings = rows.GroupBy(row => row.SettingW).OrderBy(repeats => repeats.Key).ToArray();
        if (settings.Length < 2)
        {
            throw value.Error("a table needs two settings or more. Add a row.");
        }

        settingsW = Array.ConvertAll(settings, repeats => repeats.Key);
        outputsW = Array.ConvertAll(settings, repeats => repeats.Select(row => row.OutputW).Median());
        suppliesW = Array.ConvertAll(settings, repeats => repeats.Select(row => row.SupplyW).Median());
    }

    public double HighestW => settingsW[^1];

    /// <summary>Past either end, the gain stays as it is there and the draw follows √p.</summary>
    public (double OutputW, double SupplyW) At(double settingW)
    {
        var above = Array.BinarySearch(settingsW, settingW) is var found && found < 0 ? ~found : found;
        if (above == 0 || above == settingsW.Length)
        {
            var end = Math.Max(0, above - 1);
            var ratio = settingW / settingsW[end];
            return (outputsW[end] * ratio, suppliesW[end] * Math.Sqrt(ratio));
        }

        var below = above - 1;
        var (rise, span) = (settingW / settingsW[below], settingsW[above] / settingsW[below]);
        return (
            outputsW[below] * Math.Pow(outputsW[above] / outputsW[below], Math.Log(rise) / Math.Log(span)),
            double.Lerp(suppliesW[below], suppliesW[above], (Math.Sqrt(rise) - 1) / (Math.Sqrt(span) - 1)));
    }

    private static Row ReadRow(YamlValue value)
    {
        var row = value.Map("setting", "output", "supply");
        return new Row(
            row["setting"].Quantity(Dimension.Power, 1e-12, 1e3),
            row["output"].Quantity(Dimension.Power, 1e-15, 1e3),
            row["supply"].Quantity(Dimension.Power, 1e-12, 1e4));
    }

    private static List<Row> ReadFile(string path)
    {
        using var csv = new CsvRows(path, 4 * TextFile.Megabyte);
        var (setting, output, supply) = (csv.Column("set_dbm"), csv.Column("rf_dbm"), csv.Column("supply_mw"));
        var rows = new List<Row>();
        while (csv.Next())
        {
            var supplyW = csv.Number(supply, 1e-9, 1e7) / 1e3;
            rows.Add(new Row(Watts(csv.Number(setting, -90, 60)), Watts(csv.Number(output, -120, 60)), supplyW));
        }

        return rows;

        static double Watts(double dbm) => Math.Pow(10, (dbm / 10) - 3);
    }

    private sealed record Row(double SettingW, double OutputW, double SupplyW);
}
