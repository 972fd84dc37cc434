using Testbed.Campaigns.Summaries;
using Testbed.Reporting.Charts;
using Testbed.Reporting.Pages;
using Testbed.Reporting.Runs.Digests;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>A sweep as the paper plots it: EE, throughput and scheduled users against the swept setting.</summary>
internal static class SweepSection
{
    private const int MostSlices = 4;
    private const int MostMarked = 40;

    public static void Add(Page page, ReportData report)
    {
        var (points, ee, first) = (report.Summary.Points, report.Ee, report.Run.Plan.Schemes[0]);
        if (points.Count < 2)
        {
            return;
        }

        var axis = SweepAxis.Of(report);
        var slices = points.GroupBy(point => string.Join(
            ", ", point.Point.Values.Where((_, i) => i != axis.Index).Select(value => $"{value.Axis} {value.Text}"))).ToList();
        var some = $" The first {MostSlices} of {slices.Count} combinations of the other settings are plotted.";
        page.Heading("Sweep").Paragraph(
            "Bands and ± are 95 % intervals, from the scatter between rounds. Those of EE include the measurement's own."
            + (slices.Count > MostSlices ? some : ""));
        foreach (var slice in slices.Take(MostSlices))
        {
            AddSlice(slice.Key.Length > 0 ? page.Subheading($"At {slice.Key}") : page, report, axis, slice);
        }

        page.List(
            "The sweep as a table",
            new Table(
                "Point",
                "Scheme",
                $"Predicted ({ee.Name})",
                $"Achieved ({ee.Name})",
                $"Gain of {first}",
                "Rate",
                "Users",
                "Valid frames"),
            points.SelectMany(point => point.Schemes, (point, scheme) => (Point: point, Scheme: scheme)),
            row =>
            [
                row.Point.Point.Label,
                row.Scheme.Scheme,
                ee.Number(row.Scheme.EePredictedBitPerJ),
                ee.Number(row.Scheme.EeAchievedBitPerJ, EeU95(row.Scheme)),
                row.Point.Comparisons.FirstOrDefault(pair => (pair.Scheme, pair.Over) == (first, row.Scheme.Scheme))
                    is { } found ? Figures.Change(found.Gain, found.GainU95) : "",
                Figures.Rate(row.Scheme.RateAchievedBps),
                Figures.Interval(row.Scheme.ScheduledUsers, row.Scheme.ScheduledUsersSamplingU95),
                $"{Figures.Count(row.Scheme.Frames - row.Scheme.FramesInvalid)} of {Figures.Count(row.Scheme.Frames)}",
            ]);
    }

    private static double EeU95(SchemeSummary scheme) => double.Hypot(scheme.EeAchievedU95BitPerJ, scheme.EeSamplingU95BitPerJ);

    private static void AddSlice(Page page, ReportData report, SweepAxis axis, IEnumerable<PointSummary> slice)
    {
        var cells = slice
            .SelectMany(
                point => point.Schemes, (point, scheme) => (X: axis.Place(point.Point.Values[axis.Index]), Scheme: scheme))
            .OrderBy(cell => cell.X).ToList();
        var (ee, rate) = (report.Ee, DisplayUnit.ForRate(cells.Select(cell => cell.Scheme.RateAchievedBps)));

        Chart Draw(string title, string label, Func<SchemeSummary, (double Value, double U95)> read)
        {
            var log = Extent.Of(cells.Select(cell => read(cell.Scheme).Value)).IsWide;
            var chart =
                report.SchemeChart($"{title} against {axis.Name}", axis.Axis, new ChartAxis(label, log, Min: log ? null : 0));
            foreach (var scheme in cells.GroupBy(cell => cell.Scheme.Scheme, cell => (cell.X, Y: read(cell.Scheme))))
            {
                // On a log axis, an interval that reaches 0 runs off the foot of the plot.
                double Low((double Value, double U95) y) => Math.Max(y.Value - y.U95, log ? y.Value / 100 : 0);
                chart.Band(scheme.Key, scheme.Select(at => (at.X, Low(at.Y), at.Y.Value + at.Y.U95)))
                    .Line(scheme.Key, scheme.Select(at => (at.X, at.Y.Value)), markers: scheme.Count() <= MostMarked);
            }

            return chart;
        }

        var efficiency = Draw("EE", $"EE ({ee.Name})", scheme => (ee.Of(scheme.EeAchievedBitPerJ), ee.Of(EeU95(scheme))));
        foreach (var scheme in cells.GroupBy(cell => cell.Scheme.Scheme))
        {
            efficiency.Line(scheme.Key, scheme.Select(cell => (cell.X, ee.Of(cell.Scheme.EePredictedBitPerJ))), dashed: true);
        }

        page.Figure(efficiency, "Dashed lines are predicted.")
            .Figure(
                Draw(
                    "Throughput",
                    $"Throughput ({rate.Name})",
                    scheme => (rate.Of(scheme.RateAchievedBps), rate.Of(scheme.RateSamplingU95Bps))),
                "The weighted rate that follows from the measured SNRs.")
            .Figure(
                Draw("Scheduled users", "Users", scheme => (scheme.ScheduledUsers, scheme.ScheduledUsersSamplingU95)),
                "The mean number of users with a link on.")
            .Figure(
                Draw("Draw", "Measured draw (W)", scheme => (scheme.PowerMeasuredW, double.NaN)),
                "The whole bench's mean draw, with nothing emulated.");
    }
}
