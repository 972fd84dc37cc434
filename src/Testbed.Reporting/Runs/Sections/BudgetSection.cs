using Testbed.Campaigns.Budgets;
using Testbed.Reporting.Charts;
using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>Why the achieved EE is not the planned one, and which radios have drifted from their calibration.</summary>
internal static class BudgetSection
{
    private const int MostRadiosPlotted = 16;

    private static readonly (BudgetCause Cause, string Name)[] Causes =
        [(BudgetCause.Channel, "channel"), (BudgetCause.AppliedPower, "applied power"), (BudgetCause.Draw, "draw")];

    public static void Add(Page page, ReportData report)
    {
        var (budget, drift) = (report.Summary.Budget, report.Summary.Drift);
        var some = drift.Count > MostRadiosPlotted ? $" These are the {MostRadiosPlotted} radios that differ most." : "";
        string Share(BudgetCause cause, string radio) =>
            budget.Parts.FirstOrDefault(part => (part.Cause, part.Radio) == (cause, radio)) is { } found
                ? Figures.Change(found.EeBitPerJ / budget.EePlannedBitPerJ)
                : "";

        page.Heading("Error budget")
            .Paragraph(budget.Finding)
            .Figure(Parts(budget), "Opposite errors cancel over the run, but not in their mean size.")
            .Figure(Drift(report), $"Measured against modelled draw while awake, with 95 % intervals.{some}")
            .Table(Ledger(budget, report.Ee))
            .List(
                "Radios",
                new Table("Radio", "EE change by applied power", "EE change by draw", "Drift of its draw", "Flag"),
                drift,
                radio =>
                [
                    radio.Radio,
                    Share(BudgetCause.AppliedPower, radio.Radio),
                    Share(BudgetCause.Draw, radio.Radio),
                    Figures.Change(radio.Drift, radio.DriftU95),
                    radio.Flagged
                        ? Page.Badge("drifted", Tone.Warning)
                        : double.IsNaN(radio.Drift + radio.DriftU95) ? "not known" : "none",
                ]);
    }

    private static double Sum(RunBudget budget, BudgetCause cause, Func<BudgetPart, double> value) =>
        budget.Parts.Where(part => part.Cause == cause).Sum(value);

    private static Table Ledger(RunBudget budget, DisplayUnit ee)
    {
        var table = new Table("All schemes together", $"EE ({ee.Name})", "Of the planned EE");

        // Every line has the same decimals, so that they are seen to add up.
        var decimals = Figures.Decimals(ee.Of(budget.EePlannedBitPerJ), digits: 5);
        void Level(string name, double bitPerJ) =>
            table.Row(Html.Of($"<strong>{name}</strong>"), Figures.Fixed(ee.Of(bitPerJ), decimals), "");
        void Step(string name, double bitPerJ) =>
            table.Row(name, Figures.Signed(ee.Of(bitPerJ), decimals), Figures.Change(bitPerJ / budget.EePlannedBitPerJ));

        Level("Planned, at the commanded powers", budget.EePlannedBitPerJ);
        Step(
            "Radios reported other powers than were commanded",
            Sum(budget, BudgetCause.AppliedPower, part => part.ReportedBitPerJ));
        Level("Predicted, at the reported powers", budget.EePredictedBitPerJ);
        Step("The channel changed, or the sounding was noisy", Sum(budget, BudgetCause.Channel, part => part.EeBitPerJ));
        Step(
            "Radios sent less than they reported",
            Sum(budget, BudgetCause.AppliedPower, part => part.EeBitPerJ - part.ReportedBitPerJ));
        Step("Radios drew other than their models say", Sum(budget, BudgetCause.Draw, part => part.EeBitPerJ));
        Level("Achieved", budget.EeAchievedBitPerJ);
        return table;
    }

    private static Chart Parts(RunBudget budget)
    {
        const string Net = "over the run", Size = "mean size in a frame";
        var causes = new ChartAxis("") { Categories = [.. Causes.Select(each => each.Name)] };
        IEnumerable<(double, double)> Bars(double shift, Func<BudgetPart, double> share) =>
            Causes.Select((each, i) => (i + shift, 100 * Sum(budget, each.Cause, share)));
        return new Chart("Causes of error", causes, new ChartAxis("Effect on EE (%)")) { Grey = Size }
            .HorizontalGuide(0)
            .Bars(Net, Bars(-0.18, part => part.EeBitPerJ / budget.EePlannedBitPerJ), width: 0.34)
            .Bars(Size, Bars(0.18, part => part.MeanSize), width: 0.34);
    }

    private static Chart Drift(ReportData report)
    {
        var radios = report.Summary.Drift.Index()
            .OrderByDescending(radio => radio.Item.Flagged).ThenByDescending(radio => Math.Abs(radio.Item.Drift))
            .Take(MostRadiosPlotted).OrderBy(radio => radio.Index).Select(radio => radio.Item).ToList();
        var names = new ChartAxis("") { Categories = radios.ConvertAll(radio => radio.Radio) };
        var chart = new Chart("Drift from the calibration", names, new ChartAxis("Drift (%)")).Colours(["not flagged", "drifted"])
            .HorizontalGuide(0);
        foreach (var kind in radios.Index().GroupBy(radio => radio.Item.Flagged ? "drifted" : "not flagged"))
        {
            var found = kind.Select(radio => (X: (double)radio.Index, Y: 100 * radio.Item.Drift, U95: 100 * radio.Item.DriftU95));
            chart.Points(kind.Key, found.Select(at => (at.X, at.Y)))
                .ErrorBars(kind.Key, found.Select(at => (at.X, at.Y - at.U95, at.Y + at.U95)));
        }

        return chart;
    }
}
