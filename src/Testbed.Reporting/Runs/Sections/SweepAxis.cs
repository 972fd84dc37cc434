using Testbed.Calibration;
using Testbed.Calibration.Format;
using Testbed.Campaigns.Plans;
using Testbed.Files;
using Testbed.Reporting.Charts;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>The swept setting that a report plots along: the one with the most values.</summary>
/// <param name="Index">Its place among a point's values.</param>
/// <param name="Name">For a chart's title.</param>
/// <param name="Place">Where a value lies along the axis.</param>
internal sealed record SweepAxis(int Index, string Name, ChartAxis Axis, Func<SweepValue, double> Place)
{
    public static SweepAxis Of(ReportData report)
    {
        var points = report.Run.Plan.Points;
        var (index, values) = Enumerable.Range(0, points[0].Values.Count)
            .Select(axis =>
                (Index: axis, Values: points.Select(point => point.Values[axis]).DistinctBy(value => value.Text).ToList()))
            .MaxBy(axis => axis.Values.Count);
        var (key, isNumeric) = (values[0].Axis, values.All(value => double.IsFinite(value.Number)));
        var rate = DisplayUnit.ForRate(values.Select(value => value.Number));
        return key switch
        {
            "p_max" => new(index, "P_max", new("Most power per link, P_max (dBm)"), value => Wording.Dbm(value.Number)),
            "emulated_ap_static" when ApStaticW(report) is > 0 and var realW => new(
                index,
                "the AP's static draw",
                new($"Static draw: {Figures.Watts(realW)} calibrated, the rest emulated (W)", Log: true),
                value => realW + value.Number),
            "users" when isNumeric =>
                new(index, "users taking part", new("Users taking part") { Whole = true }, value => value.Number),
            "min_rates" when isNumeric =>
                new(index, "the minimum rate", new($"Minimum rate ({rate.Name})"), value => rate.Of(value.Number)),
            _ => new(
                index,
                key,
                new(key) { Categories = values.ConvertAll(value => value.Text) },
                value => values.FindIndex(other => other.Text == value.Text)),
        };
    }

    /// <summary>The paper plots against the whole static draw, and with it a log axis can show an added 0 W.</summary>
    private static double? ApStaticW(ReportData report)
    {
        try
        {
            return CalibrationFile.Load(report.Reader.Folder.Calibration).Radios
                .FirstOrDefault(radio => radio.Role == RadioRole.Ap)?.PStaW?.Value;
        }
        catch (InputException)
        {
            // The folder was copied without it. The added draws can still be shown by their names.
            return null;
        }
    }
}
