using Testbed.Campaigns.Summaries;
using Testbed.Campaigns.Verdicts;
using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>The verdict with its reason, what it must be read with, and the checks behind it.</summary>
internal static class VerdictSection
{
    private const double FewOutages = 0.05;

    private const int MostWarningsShown = 2;

    public static void AddOpening(Page page, ReportData report)
    {
        var summary = report.Summary;
        var tone = ToneOf(summary.Verdict).ToString().ToLowerInvariant();
        var isInError = summary.Checks.Any(check =>
            check.Verdict == Verdict.Fail && check.Name.StartsWith("ee_error", StringComparison.Ordinal));
        var reason = isInError ? $"{summary.Reason} {summary.Budget.Finding}" : summary.Reason;
        page.Add(Html.Of($"<p class=\"notice verdict {tone}\"><strong>{summary.Verdict}</strong> {reason}</p>"));
        var caveats = Caveats.Of(summary).ToList();
        page.Notice(
            caveats.Max(caveat => caveat.Tone),
            Html.Join(
                caveats.Select(caveat => Html.Of($"<span class=\"line\"><strong>{caveat.Lead}</strong> {caveat.Text}</span>"))));
        page.Facts(Headlines(report));
        var warnings = report.Run.Warnings;
        foreach (var warning in warnings.Take(MostWarningsShown))
        {
            page.Notice(Tone.Warning, Html.Of($"<strong>Warning.</strong> {warning}"));
        }

        if (warnings.Count > MostWarningsShown)
        {
            page.Details(
                Figures.Count(warnings.Count - MostWarningsShown, "more warning"),
                details => details.List(warnings.Skip(MostWarningsShown)));
        }
    }

    public static void AddChecks(Page page, RunSummary summary) => page.Heading("Limits")
        .Paragraph("A limit is kept or broken only with 95 % confidence. One that lies within a value's bounds is inconclusive.")
        .List(
            "Limits",
            new Table("Result", "Check", "Finding"),
            summary.Checks.OrderByDescending(check => check.Verdict),
            check => [Page.Badge(Figures.Word(check.Verdict), ToneOf(check.Verdict)), check.Name, check.Message],
            fold: summary.Verdict == Verdict.Pass);

    private static Tone ToneOf(Verdict verdict) =>
        verdict switch { Verdict.Pass => Tone.Good, Verdict.Fail => Tone.Bad, _ => Tone.Warning };

    private static IEnumerable<Fact> Headlines(ReportData report)
    {
        // An EE that pools a sweep says more of the choice of points than of the bench.
        var (summary, ee) = (report.Summary, report.Ee);

        // A point that often had nothing to send kept only its best channels, and would win by that.
        var best = summary.Points.OrderBy(point => point.Schemes[0].OutageShare > FewOutages)
            .ThenByDescending(point => point.Schemes[0].EeAchievedBitPerJ).First();
        var (first, at) = (best.Schemes[0], summary.Points.Count > 1 ? $", at the best point: {best.Point.Label}" : "");
        var scope = $"{ee.Name}, {first.Scheme}{at}";
        yield return new("Achieved EE", ee.Number(first.EeAchievedBitPerJ, first.EeAchievedU95BitPerJ), scope);
        yield return new("Predicted EE", ee.Number(first.EePredictedBitPerJ, first.EePredictedU95BitPerJ), scope);
        yield return new(
            "Median EE error", Figures.Percent(summary.EeErrorMedian), $"95th percentile {Figures.Percent(summary.EeErrorP95)}");
        if (best.Comparisons.Where(pair => pair.Scheme == first.Scheme && double.IsFinite(pair.Gain)).MinBy(pair => pair.Gain)
            is { } closest)
        {
            var margin = double.IsFinite(closest.GainU95) ? $"± {Figures.Percent(closest.GainU95)}, " : "";
            yield return new($"Gain of {first.Scheme}", Figures.Change(closest.Gain), $"{margin}over {closest.Over}{at}");
        }

        yield return new(
            "Valid frames",
            Figures.Count(summary.Frames - summary.FramesInvalid),
            $"of {Figures.Count(summary.Frames)}, with {Figures.Count(summary.Faults.Sum(fault => (long)fault.Count), "fault")}");
    }
}
