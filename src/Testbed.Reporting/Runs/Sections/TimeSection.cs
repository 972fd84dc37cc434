using Testbed.Reporting.Charts;
using Testbed.Reporting.Pages;
using Testbed.Reporting.Runs.Digests;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>EE and its error through the run, and the frames that missed by most.</summary>
internal static class TimeSection
{
    public static void Add(Page page, ReportData report)
    {
        var (ee, pooled) = (report.Ee, report.Frames.FramesPerBin / report.Run.Plan.Schemes.Count);
        var binning = pooled > 1
            ? $" Each step pools {Figures.Count(pooled)} frames, and its band spans their lowest to their highest."
            : "";
        var invalid = report.Summary.FramesInvalid > 0 ? " Invalid frames have no EE, and are plotted under Faults." : "";
        var lines = report.Frames.Errors.IsThinned ? " Lines pool all frames." : "";
        page.Heading("Over time")
            .Figure(Efficiency(report), $"Solid lines are achieved, and dashed ones predicted.{binning}{invalid}")
            .Figure(
                Errors(report), $"Achieved over predicted EE, less 1.{AgreementSection.Thinning(report.Frames.Errors)}{lines}")
            .Details("The frames with the largest errors", details => details.List(
                "Frames",
                new Table(
                    "Frame", "Scheme", $"Time ({report.Time.Name})", $"Predicted ({ee.Name})", $"Achieved ({ee.Name})", "Error"),
                report.Frames.Worst,
                frame =>
                [
                    Html.Of($"{frame.Number}"),
                    $"{frame.Scheme} {report.Run.Plan.Points[frame.Point].Label}".TrimEnd(),
                    report.Time.Number(frame.TimeS),
                    ee.Number(frame.EePredictedBitPerJ, frame.EePredictedU95BitPerJ),
                    ee.Number(frame.EeAchievedBitPerJ, frame.EeAchievedU95BitPerJ),
                    Figures.Change(frame.EeError),
                ]));
    }

    private static Chart Efficiency(ReportData report)
    {
        var (ee, time, log) = (report.Ee, report.Time, report.Frames.Ee.IsWide);
        var chart =
            report.SchemeChart("EE over time", report.TimeAxis, new ChartAxis($"EE ({ee.Name})", log, Min: log ? null : 0));
        foreach (var scheme in report.Run.Plan.Schemes)
        {
            var bins = report.Frames.Bins[scheme];
            chart.Band(scheme, bins.Select(bin => (time.Of(bin.TimeS), ee.Of(bin.Spread.Low), ee.Of(bin.Spread.High))))
                .Line(scheme, bins.Select(bin => (time.Of(bin.TimeS), ee.Of(bin.EeAchievedBitPerJ))), markers: HasLoner(bins))
                .Line(scheme, bins.Select(bin => (time.Of(bin.TimeS), ee.Of(bin.EePredictedBitPerJ))), dashed: true);
        }

        return chart;
    }

    /// <summary>A line cannot show a value between two gaps.</summary>
    private static bool HasLoner(TimeBin[] bins)
    {
        bool IsGap(int i) => i < 0 || i >= bins.Length || double.IsNaN(bins[i].TimeS);
        return Enumerable.Range(0, bins.Length).Any(i => !IsGap(i) && IsGap(i - 1) && IsGap(i + 1));
    }

    private static Chart Errors(ReportData report)
    {
        var chart = report.SchemeChart("EE error over time", report.TimeAxis, new ChartAxis("EE error (%)")).HorizontalGuide(0);
        foreach (var scheme in report.Run.Plan.Schemes)
        {
            chart.Points(
                scheme, report.Frames.Errors.Of(scheme).Select(frame => (report.Time.Of(frame.TimeS), 100 * frame.EeError)));
        }

        foreach (var scheme in report.Frames.Errors.IsThinned ? report.Run.Plan.Schemes : [])
        {
            chart.Line(scheme, report.Frames.Bins[scheme].Select(bin =>
                (report.Time.Of(bin.TimeS), 100 * ((bin.EeAchievedBitPerJ / bin.EePredictedBitPerJ) - 1))));
        }

        return chart;
    }
}
