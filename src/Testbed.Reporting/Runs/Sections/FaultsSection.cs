using Testbed.Reporting.Charts;
using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>The frames that are left out of every statistic, and what went wrong on the bench.</summary>
internal static class FaultsSection
{
    public static void Add(Page page, ReportData report)
    {
        var summary = report.Summary;
        page.Heading("Faults");
        if (summary.FramesInvalid > 0)
        {
            AddInvalid(page, report);
        }

        if (summary.Faults.Count == 0)
        {
            page.Paragraph(
                summary.FramesInvalid > 0 ? "No device had a fault." : "No device had a fault, and no frame is invalid.");
            return;
        }

        page.Paragraph("A fault that may have touched a measurement voids it: the frame is invalid, or the sounding repeated.");
        page.List(
            "Faults by device",
            new Table("Device", "Fault", "Count", "Voided", "First frame", "First message"),
            summary.Faults,
            fault =>
            [
                fault.Device, fault.Cause, Figures.Count(fault.Count), Figures.Count(fault.Voided),
                Html.Of($"{fault.FirstFrame}"),
                fault.FirstMessage,
            ]);
    }

    private static void AddInvalid(Page page, ReportData report)
    {
        var (summary, digest) = (report.Summary, report.Frames);
        var width = report.Time.Of(digest.InvalidBinS);
        var counts = new ChartAxis("Invalid frames", Min: 0) { Whole = true };
        var chart =
            new Chart("Invalid frames over time", report.TimeAxis with { Max = report.Time.Of(summary.BenchTimeS) }, counts)
            .Colours(["valid", "invalid"])
            .Bars("invalid", digest.Invalid.Select((count, i) => ((i + 0.5) * width, count > 0 ? count : double.NaN)), width);
        var causes = string.Join(", ", summary.InvalidCauses.Select(cause => $"{cause.Cause} ({Figures.Count(cause.Frames)})"));
        page.Paragraph(
                $"Invalid, and left out of every EE: {Figures.Count(summary.FramesInvalid, "frame")} "
                + $"({Figures.Percent((double)summary.FramesInvalid / summary.Frames)}). By cause: {causes}.")
            .Figure(chart, $"Each bar counts the frames of {Figures.Duration(digest.InvalidBinS)}.")
            .Details(
                summary.FramesInvalid > digest.FirstInvalid.Count ? "The first invalid frames" : "The invalid frames",
                details => details.List(
                    "Frames",
                    new Table("Frame", "Scheme", "Cause", "Detail"),
                    digest.FirstInvalid,
                    frame => [Html.Of($"{frame.Number}"), frame.Scheme, frame.Cause, frame.Detail]));
    }
}
