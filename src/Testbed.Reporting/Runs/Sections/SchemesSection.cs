using Testbed.Campaigns.Summaries;
using Testbed.Reporting.Charts;
using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>Schemes against each other on the soundings that they shared, and a campaign's repeats.</summary>
internal static class SchemesSection
{
    public static void Add(Page page, ReportData report)
    {
        var (summary, ee) = (report.Summary, report.Ee);
        if (summary.Comparisons.Count > 0)
        {
            page.Heading("Schemes compared")
                .Paragraph(
                    "Schemes were measured in random order on the same sounding, and are compared on the rounds in which both "
                    + "frames are valid. Intervals are 95 %, and cover the scatter between rounds and the monitors' errors."
                    + report.Pooled)
                .Figure(Gains(report), "A whisker that is clear of 0 is a real difference.")
                .Figure(TradeOff(report), "The steeper the line to a scheme, the higher its EE.")
                .List(
                    "Comparisons",
                    new Table("Scheme", "Over", "Achieved gain", "Predicted gain", "Pairs", "Result"),
                    summary.Comparisons,
                    pair =>
                    [
                        pair.Scheme, pair.Over, Figures.Change(pair.Gain, pair.GainU95), Figures.Change(pair.GainPredicted),
                        Figures.Count(pair.Pairs), Result(pair),
                    ]);
        }

        if (summary.Repeats.Count > 0)
        {
            page.Heading("Repeats").List(
                "Repeats",
                new Table("Repeat", "Scheme", $"Predicted ({ee.Name})", $"Achieved ({ee.Name})", "Error"),
                summary.Repeats,
                repeat =>
                [
                    Figures.Count(repeat.Repeat), repeat.Scheme, ee.Number(repeat.EePredictedBitPerJ),
                    ee.Number(repeat.EeAchievedBitPerJ),
                    Figures.Change((repeat.EeAchievedBitPerJ / repeat.EePredictedBitPerJ) - 1),
                ]);
        }
    }

    private static Html Result(Comparison pair) =>
        pair.Gain > pair.GainU95 ? Page.Badge("ahead", Tone.Good)
        : pair.Gain < -pair.GainU95 ? Page.Badge("behind", Tone.Bad)
        : Page.Badge("undecided", Tone.Plain);

    private static Chart Gains(ReportData report)
    {
        var first = report.Run.Plan.Schemes[0];
        var pairs = report.Summary.Comparisons.Where(pair => pair.Scheme == first).ToList();
        var rivals = new ChartAxis("") { Categories = pairs.ConvertAll(pair => pair.Over) };
        var title = $"Gain of {SvgDrawing.Literal(first, 24)} over each other scheme";
        return new Chart(title, rivals, new ChartAxis("Gain in EE (%)")) { Grey = "predicted" }
            .HorizontalGuide(0)
            .Bars("predicted", pairs.Select((pair, i) => (i - 0.18, 100 * pair.GainPredicted)), width: 0.34)
            .Bars("achieved", pairs.Select((pair, i) => (i + 0.18, 100 * pair.Gain)), width: 0.34)
            .ErrorBars(
                "achieved",
                pairs.Select((pair, i) => (i + 0.18, 100 * (pair.Gain - pair.GainU95), 100 * (pair.Gain + pair.GainU95))));
    }

    private static Chart TradeOff(ReportData report)
    {
        var schemes = report.Summary.Schemes;
        var rate = DisplayUnit.ForRate(schemes.Select(scheme => scheme.RateAchievedBps));
        var power = DisplayUnit.ForPower(schemes.Select(scheme => scheme.PowerMeasuredW + scheme.PowerEmulatedW));
        var draw = schemes.Any(scheme => scheme.PowerEmulatedW > 0) ? "Measured and emulated draw" : "Measured draw";
        var chart = report.SchemeChart(
            "Rate against draw", new ChartAxis($"{draw} ({power.Name})", Min: 0), new ChartAxis($"Rate ({rate.Name})", Min: 0));
        foreach (var scheme in schemes)
        {
            var at = (power.Of(scheme.PowerMeasuredW + scheme.PowerEmulatedW), rate.Of(scheme.RateAchievedBps));
            chart.Points(scheme.Scheme, [at]).Line(scheme.Scheme, [(0, 0), at], dashed: true);
        }

        return chart;
    }
}
