using Testbed.Calibration;
using Testbed.Calibration.Format;
using Testbed.Reporting.Pages;
using static System.FormattableString;

namespace Testbed.Reporting.Calibrations;

/// <summary>One radio's part of a calibration report.</summary>
internal static class RadioSection
{
    private const int MostOutliersListed = 500;

    public static void Add(Page page, RadioCalibration radio)
    {
        page.Heading(radio.Name).Facts(Facts(radio));
        foreach (var (chart, caption) in RadioCharts.Of(radio))
        {
            page.Figure(chart, caption);
        }

        var reasons = radio.Unknown.Where(_ => radio.Role == RadioRole.User)
            .Select(pair => $"{pair.Key} is unknown: {pair.Value}");
        if (radio.Notes.Concat(reasons).ToArray() is { Length: > 0 } notes)
        {
            page.List(notes);
        }

        AddBudget(page, radio);
        AddOutliers(page, [.. radio.Samples.Where(sample => sample.SetAside is not null)]);
    }

    private static IEnumerable<Fact> Facts(RadioCalibration radio)
    {
        var layout = radio.Role == RadioRole.Ap ? "access point"
            : radio.SharedAmplifier ? "one shared amplifier"
            : "an amplifier per link";
        yield return new Fact("Model", Wording.Of(radio.Model), radio.Links is null ? null : layout);
        if (radio.Quality?.Line is { } line)
        {
            var chance = line.PValue < 1e-6 ? "p < 0.000001" : Invariant($"p = {Wording.Round(line.PValue, line.PValue)}");
            yield return new Fact(
                "Straight line's worst error",
                Wording.Percent(line.WorstError),
                Invariant($"lack of fit: F = {line.F:G3}, {chance}"));
        }

        if (radio.Quality?.Validation is { } unseen)
        {
            yield return new Fact(
                "Error on unseen points",
                Wording.Percent(unseen.RmsError),
                $"RMS of {unseen.Points}; worst {Wording.Percent(unseen.WorstError)}");
        }

        if (radio.Quality?.Drift is { } drift)
        {
            yield return new Fact("Drift removed", Wording.Percent(drift), "from the sweep's start to its end");
        }

        yield return new Fact(
            "Samples",
            Invariant($"{radio.Samples.Count}"),
            Invariant($"{radio.Samples.Count(sample => sample.SetAside is not null)} set aside"));
    }

    private static void AddBudget(Page page, RadioCalibration radio)
    {
        var columns = radio.Estimates()
            .Zip(Wording.Labels, (pair, label) => (Label: label, Scale: Wording.Scale(pair.Field), pair.Estimate))
            .Where(column => column.Estimate?.Budget is not null).ToArray();
        if (columns.Length == 0)
        {
            return;
        }

        Html[] Cells(Func<Estimate, double> pick) =>
            [
                .. columns.Select(column =>
                    (Html)Wording.Round(column.Scale * pick(column.Estimate!), column.Scale * column.Estimate!.U95 / 4)),
            ];
        var table = new Table(["Standard uncertainty from", .. columns.Select(column => column.Label)]);
        foreach (var source in columns.SelectMany(column => column.Estimate!.Budget!.Keys).Distinct())
        {
            table.Row([source, .. Cells(estimate => estimate.Budget!.GetValueOrDefault(source))]);
        }

        table.Row(["all together", .. Cells(estimate => Math.Sqrt(estimate.Budget!.Values.Sum(u => u * u)))]);
        table.Row(["95 % half-width", .. Cells(estimate => estimate.U95)]);
        page.Subheading("Uncertainty budget").Table(table);
    }

    private static void AddOutliers(Page page, Sample[] outliers)
    {
        if (outliers.Length == 0)
        {
            return;
        }

        var table = new Table("Where", "Links", "RF output (mW)", "Draw (mW)", "Why");
        foreach (var sample in outliers.Take(MostOutliersListed))
        {
            var where = sample.Line is { } line ? Invariant($"line {line}") : Invariant($"{sample.AtS:F2} s");
            table.Row(
                where,
                Invariant($"{sample.Links}"),
                Wording.Number(1e3 * sample.RfW),
                Wording.Number(1e3 * sample.SupplyW),
                sample.SetAside!);
        }

        page.Subheading(
            outliers.Length > MostOutliersListed
                ? $"Set aside (the first {MostOutliersListed}; the file has all)"
                : "Set aside").Table(table);
    }
}
