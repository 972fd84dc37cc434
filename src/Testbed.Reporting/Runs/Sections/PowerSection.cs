using Testbed.Campaigns.Summaries;
using Testbed.Reporting.Charts;
using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>Where the watts go: by kind of load, and by radio.</summary>
internal static class PowerSection
{
    public static void Add(Page page, ReportData report)
    {
        var (schemes, radios) = (report.Summary.Schemes, report.Run.Radios);
        var ap = radios.Index().First(radio => radio.Item.IsAp).Index;

        // A wrong calibration may give an amplifier more than its whole radio drew.
        double AmplifiersW(SchemeSummary scheme) => scheme.Radios.Sum(radio => Math.Min(radio.AmplifierW, radio.PowerMeasuredW));
        List<(string Name, Func<SchemeSummary, double> Watts)> parts =
        [
            ("access point", scheme => scheme.Radios[ap].PowerMeasuredW),
            ("users' circuits", scheme => scheme.PowerMeasuredW - scheme.Radios[ap].PowerMeasuredW - AmplifiersW(scheme)),
            ("users' amplifiers", AmplifiersW),
        ];
        if (schemes.Any(scheme => scheme.PowerEmulatedW > 0))
        {
            parts.Add(("emulated", scheme => scheme.PowerEmulatedW));
        }

        double TotalW(SchemeSummary scheme) => scheme.PowerMeasuredW + scheme.PowerEmulatedW;
        var unit = DisplayUnit.ForPower(schemes.Select(TotalW));
        Chart Stack(string title, ChartAxis axis, Func<SchemeSummary, double> scale)
        {
            var chart = new Chart(title, axis, new ChartAxis("") { Categories = [.. report.Run.Plan.Schemes.Reverse()] })
                .Colours(parts.Select(part => part.Name));
            foreach (var (count, part) in parts.Index())
            {
                double End(SchemeSummary scheme, int taken) => parts.Take(taken).Sum(each => each.Watts(scheme)) / scale(scheme);
                chart.Blocks(
                    part.Name,
                    schemes.Reverse().Select((scheme, row) => (End(scheme, count), End(scheme, count + 1), (double)row)));
            }

            return chart;
        }

        page.Heading("Where the watts go")
            .Figure(
                Stack("Mean draw", new ChartAxis($"Draw ({unit.Name})", Min: 0), _ => unit.Size),
                $"Each radio's draw is measured. The amplifiers' part of it is the calibration's.{report.Pooled}")
            .Figure(
                Stack("Share of the draw", new ChartAxis("Share (%)", Min: 0, Max: 100), scheme => TotalW(scheme) / 100),
                "The same, as shares of each scheme's total.")
            .Details("Each radio's mean draw and rate", details => details.List(
                "Radios",
                new Table(["Radio", .. schemes.SelectMany(scheme => new[] { $"{scheme.Scheme}: draw", "rate" })]),
                radios.Index(),
                radio =>
                [
                    radio.Item.Name,
                    .. schemes.Select(scheme => scheme.Radios[radio.Index]).SelectMany(means => new Html[]
                    {
                        Figures.Watts(means.PowerMeasuredW), radio.Item.IsAp ? "" : Figures.Rate(means.RateAchievedBps),
                    }),
                ],
                fold: false));
    }
}
