using Testbed.Campaigns.Frames;
using Testbed.Reporting.Charts;
using Testbed.Reporting.Pages;
using Testbed.Reporting.Runs.Digests;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>Achieved against predicted EE, for each scheme and for each frame.</summary>
internal static class AgreementSection
{
    private const int MostWhiskers = 60;

    public static void Add(Page page, ReportData report)
    {
        var (ee, whiskers) = (report.Ee, report.Summary.Frames - report.Summary.FramesInvalid <= MostWhiskers);
        page.Heading("Achieved against predicted")
            .Figure(Schemes(report), $"Total bits over total joules, with 95 % intervals.{report.Pooled}")
            .Figure(
                Frames(report, whiskers),
                $"On the dashed line, a frame achieved its prediction.{(whiskers ? " Whiskers are 95 % intervals." : "")}"
                + Thinning(report.Frames.Agreement))
            .List(
                "Schemes",
                new Table(
                    "Scheme", $"Predicted ({ee.Name})", $"Achieved ({ee.Name})", "Error", "Rate", "Draw",
                    $"With sounding ({ee.Name})", "Rate with sounding", "Valid frames"),
                report.Summary.Schemes,
                scheme =>
                [
                    scheme.Scheme,
                    ee.Number(scheme.EePredictedBitPerJ, scheme.EePredictedU95BitPerJ),
                    ee.Number(scheme.EeAchievedBitPerJ, scheme.EeAchievedU95BitPerJ),
                    Figures.Change((scheme.EeAchievedBitPerJ / scheme.EePredictedBitPerJ) - 1),
                    Figures.Rate(scheme.RateAchievedBps),
                    Figures.Watts(scheme.PowerMeasuredW),
                    ee.Number(scheme.EeWithSoundingBitPerJ),
                    Figures.Rate(scheme.RateWithSoundingBps),
                    $"{Figures.Count(scheme.Frames - scheme.FramesInvalid)} of {Figures.Count(scheme.Frames)}",
                ])
            .Paragraph(
                "Energy efficiency (EE) is the weighted rate over the whole bench's draw. The prediction comes from the sounding "
                + "and the calibration, at the powers that the radios report. The achieved EE comes from the SNRs and supplies "
                + "measured while the schedule was held. “With sounding” charges each frame the energy and time of one whole "
                + "sounding. No scheme allows for that cost, so with a short dwell it can change their order.");
    }

    public static string Thinning(Cloud cloud) => cloud.IsThinned
        ? " Of frames that lie close together only one is drawn: every outlier shows, but density does not."
        : "";

    private static Chart Schemes(ReportData report)
    {
        var (ee, schemes) = (report.Ee, report.Summary.Schemes);
        var chart = new Chart("EE by scheme", report.SchemeAxis, new ChartAxis($"EE ({ee.Name})", Min: 0)) { Grey = "predicted" };
        void Draw(string name, double shift, IEnumerable<(double Value, double U95)> bars) => chart
            .Bars(name, bars.Select((bar, i) => (i + shift, ee.Of(bar.Value))), width: 0.34)
            .ErrorBars(name, bars.Select((bar, i) => (i + shift, ee.Of(bar.Value - bar.U95), ee.Of(bar.Value + bar.U95))));

        Draw("predicted", -0.18, schemes.Select(scheme => (scheme.EePredictedBitPerJ, scheme.EePredictedU95BitPerJ)));
        Draw("achieved", 0.18, schemes.Select(scheme => (scheme.EeAchievedBitPerJ, scheme.EeAchievedU95BitPerJ)));
        return chart;
    }

    private static Chart Frames(ReportData report, bool whiskers)
    {
        var (ee, log) = (report.Ee, report.Frames.Ee.IsWide);
        var axis = new ChartAxis($"Predicted EE ({ee.Name})", log);
        var margin = whiskers ? report.Frames.Worst.Max(frame => frame.EeAchievedU95BitPerJ / frame.EeAchievedBitPerJ) : 0;
        margin = margin is > 0 and < 0.5 ? margin : 0;
        var (low, high) = (ee.Of(report.Frames.Ee.Low * (1 - margin)), ee.Of(report.Frames.Ee.High * (1 + margin)));

        // Two lone points draw no line, and stretch both axes alike: the diagonal shows however far the frames lie from it.
        var chart = report.SchemeChart("Frame by frame", axis, axis with { Title = $"Achieved EE ({ee.Name})" })
            .Line("", [(low, low), (double.NaN, double.NaN), (high, high)])
            .Diagonal();
        foreach (var scheme in report.Run.Plan.Schemes)
        {
            Frame[] frames = [.. report.Frames.Agreement.Of(scheme)];
            chart.Points(scheme, frames.Select(frame => (ee.Of(frame.EePredictedBitPerJ), ee.Of(frame.EeAchievedBitPerJ))));
            chart.ErrorBars(scheme, (whiskers ? frames : []).Select(frame => (
                ee.Of(frame.EePredictedBitPerJ),
                ee.Of(frame.EeAchievedBitPerJ - frame.EeAchievedU95BitPerJ),
                ee.Of(frame.EeAchievedBitPerJ + frame.EeAchievedU95BitPerJ))));
        }

        return chart;
    }
}
