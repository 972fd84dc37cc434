using Spectre.Console;
using Testbed.Campaigns.Summaries;
using Testbed.Campaigns.Verdicts;
using Testbed.Cli.Shell;
using Testbed.Reporting.Runs;

namespace Testbed.Cli.Commands.Runs;

/// <summary>A run's results on the terminal. The verdict comes last, where the eye is.</summary>
internal static class ClosingTable
{
    private const int MostPoints = 30;

    public static void Show(IAnsiConsole console, RunSummary summary, string reportPath)
    {
        void Say(string text, Style? style = null)
        {
            console.Write(Terminal.Cell(text, style));
            console.WriteLine();
        }

        var ee = DisplayUnit.ForEe(summary.Points.SelectMany(point => point.Schemes).Select(scheme => scheme.EePredictedBitPerJ));
        if (summary.Frames > summary.FramesInvalid)
        {
            if (summary.Points.Count > 1)
            {
                console.Write(Sweep(summary, ee));
                Say(summary.Points.Count > MostPoints ? "Over all points, which the report lists:" : "Over all points:");
            }

            console.Write(Schemes(summary, ee));
            Say("Intervals are 95 %. The energy of sounding is left out; the report adds it.");
            Say(summary.Budget.Finding);
        }

        if (summary.FramesInvalid > 0)
        {
            var causes = summary.InvalidCauses.Select(cause => $"{Figures.Count(cause.Frames)} {cause.Cause}");
            Say($"Invalid frames: {string.Join(", ", causes)}.");
        }

        foreach (var caveat in Caveats.Of(summary))
        {
            Say(caveat.Sentence);
        }

        var colour = summary.Verdict switch { Verdict.Pass => Color.Green, Verdict.Fail => Color.Red, _ => Color.Yellow };
        console.WriteLine();
        Say($"Verdict: {Figures.Word(summary.Verdict)}", new Style(colour, decoration: Decoration.Bold));
        Say(summary.Reason);

        // Unwrapped, so that it can be copied.
        console.Profile.Out.Writer.WriteLine(Terminal.Printable($"Report: {reportPath}"));
    }

    private static Table Empty(string first, IEnumerable<string> others)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumn(new TableColumn(first).PadLeft(0));
        foreach (var heading in others)
        {
            table.AddColumn(new TableColumn(Terminal.Cell(heading)).RightAligned().PadLeft(0));
        }

        return table;
    }

    private static Table Schemes(RunSummary summary, DisplayUnit ee)
    {
        var (first, compared) = (summary.Schemes[0].Scheme, summary.Comparisons.Count > 0);
        string[] gain = compared ? [$"Gain of\n{first}"] : [];
        var table = Empty("Scheme", ["Valid\nframes", $"Predicted\n{ee.Name}", $"Achieved\n{ee.Name}", "Error", .. gain]);
        foreach (var scheme in summary.Schemes)
        {
            var pair = summary.Comparisons.FirstOrDefault(pair => (pair.Scheme, pair.Over) == (first, scheme.Scheme));
            string[] cells =
            [
                scheme.Scheme,
                Figures.Count(scheme.Frames - scheme.FramesInvalid),
                ee.Number(scheme.EePredictedBitPerJ, scheme.EePredictedU95BitPerJ),
                ee.Number(scheme.EeAchievedBitPerJ, scheme.EeAchievedU95BitPerJ),
                Figures.Change((scheme.EeAchievedBitPerJ / scheme.EePredictedBitPerJ) - 1),
                .. gain.Select(_ => pair is null ? "" : Figures.Change(pair.Gain, pair.GainU95)),
            ];
            table.AddRow(cells.Select(cell => Terminal.Cell(cell)));
        }

        return table;
    }

    private static Table Sweep(RunSummary summary, DisplayUnit ee)
    {
        var table = Empty($"Achieved EE ({ee.Name})", summary.Run.Plan.Schemes);
        foreach (var point in summary.Points.Take(MostPoints))
        {
            table.AddRow(point.Schemes.Select(scheme => ee.Number(scheme.EeAchievedBitPerJ))
                .Prepend(point.Point.Label).Select(cell => Terminal.Cell(cell)));
        }

        return table;
    }
}
