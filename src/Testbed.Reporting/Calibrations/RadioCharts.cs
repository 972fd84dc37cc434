using Testbed.Calibration;
using Testbed.Calibration.Format;
using Testbed.Reporting.Charts;

namespace Testbed.Reporting.Calibrations;

/// <summary>The charts of one radio's calibration.</summary>
internal static class RadioCharts
{
    private const int MostPoints = 1500;
    private const string Measured =
        "measured", Unseen = "unseen by the fit", SetAside = "set aside", Curve = "curve", Line = "straight line";

    public static IEnumerable<(Chart Chart, string Caption)> Of(RadioCalibration radio)
    {
        var stride = 1 + (radio.Samples.Count / MostPoints);
        var awake = radio.Samples.Where((sample, index) => !sample.Asleep && (index % stride == 0 || sample.SetAside is not null))
            .Take(2 * MostPoints).ToArray();
        var (across, position) = radio.Role == RadioRole.Ap
            ? (new ChartAxis("Receive chains on") { Whole = true }, sample => sample.Links)
            : (new ChartAxis("Total RF output (dBm)"), (Func<Sample, double>)(sample => Wording.Dbm(sample.RfW)));
        var band = radio.Curve.Any(point => point.U95W is not null) ? " The band is the curve's 95 % interval." : "";
        yield return radio.Role == RadioRole.Ap
            ? (ApDraw(radio, across, awake), "The draw against the chains that are on.")
            : (UserDraw(radio, awake), $"The whole draw with one link on.{band}");

        static double Residual(Sample sample) => 100 * ((sample.SupplyW / sample.FittedW) - 1) ?? double.NaN;
        if (awake.Any(sample => sample.FittedW is not null))
        {
            var residuals = Start($"{radio.Name}: residuals", across, new ChartAxis("Measured over model (%)"))
                .HorizontalGuide(0);
            yield return (
                Scatter(residuals, awake, position, Residual), "Each sample against the model in use, at every link count.");
        }

        if (radio.OutputSource != OutputSource.Nominal && radio.Settings.Count > 0)
        {
            (double, double) Excess(SettingOutput one) =>
                (Wording.Dbm(one.SettingW), Wording.Dbm(one.RfW) - Wording.Dbm(one.SettingW));
            var output = Start(
                $"{radio.Name}: RF output", new ChartAxis("Setting (dBm)"), new ChartAxis("Output over setting (dB)"));
            var source = radio.OutputSource == OutputSource.Cable
                ? "Measured over the cabled path."
                : "From a power meter's table.";
            yield return (output.HorizontalGuide(0).Line(Measured, radio.Settings.Select(Excess), markers: true), source);
        }
    }

    private static Chart Start(string title, ChartAxis x, ChartAxis y) =>
        new Chart(title, x, y).Colours([Measured, Line, Curve, Unseen, SetAside]);

    private static Chart ApDraw(RadioCalibration radio, ChartAxis across, Sample[] samples)
    {
        var chart = Scatter(
            Start($"{radio.Name}: draw", across, new ChartAxis("Draw (W)")),
            samples,
            sample => sample.Links,
            sample => sample.SupplyW);
        return radio is { PStaW: { } fixedW, PDynW: { } eachW, Links: { } links }
            ? chart.Line(Line, [(0, fixedW.Value), (links, fixedW.Value + (links * eachW.Value))], dashed: true)
            : chart;
    }

    private static Chart UserDraw(RadioCalibration radio, Sample[] samples)
    {
        var chart = Start($"{radio.Name}: draw", new ChartAxis("RF output (dBm)"), new ChartAxis("Draw (mW)"))
            .Band(
                Curve,
                radio.Curve.Select(point =>
                    (
                        Wording.Dbm(point.RfW),
                        1e3 * (point.SupplyW - (point.U95W ?? 0)),
                        1e3 * (point.SupplyW + (point.U95W ?? 0)))))
            .Line(Curve, radio.Curve.Select(point => (Wording.Dbm(point.RfW), 1e3 * point.SupplyW)));
        if (radio.PFixedW is { } fixedW)
        {
            var perRfW = 1 / radio.PaEfficiency?.Value ?? 0;
            chart.Line(
                Line,
                radio.Curve.Select(point => (Wording.Dbm(point.RfW), 1e3 * (fixedW.Value + (point.RfW * perRfW)))),
                dashed: true);
        }

        return Scatter(
            chart,
            [.. samples.Where(sample => sample.Links == 1)],
            sample => Wording.Dbm(sample.RfW),
            sample => 1e3 * sample.SupplyW);
    }

    private static Chart Scatter(Chart chart, Sample[] samples, Func<Sample, double> x, Func<Sample, double> y)
    {
        var groups = samples.ToLookup(sample =>
            sample.SetAside is not null ? SetAside : sample.Kind == SampleKind.Validation ? Unseen : Measured);
        foreach (var name in new[] { Measured, Unseen, SetAside }.Where(groups.Contains))
        {
            chart.Points(name, groups[name].Select(sample => (x(sample), y(sample))));
        }

        return chart;
    }
}
