using Spectre.Console;
using Testbed.Calibration;
using Testbed.Calibration.Format;
using Testbed.Cli.Shell;

namespace Testbed.Cli.Commands.Calibrating;

/// <summary>A calibration on the terminal.</summary>
internal static class CalibrationView
{
    private const int WidthForAll = 120;

    /// <summary>
    /// Prints the saved text with <c>--json</c>, and otherwise a table. Warnings go to standard error either way.
    /// </summary>
    public static void Show(Terminal terminal, CalibrationFile file)
    {
        if (terminal.Json)
        {
            Console.Out.Write(file.ToJson());
        }
        else
        {
            terminal.Results.Write(Results(file, terminal.Results.Profile.Width));
            terminal.Line("\nIntervals are 95 %. PA efficiency and P_fixed are the straight line's.");
            var notes = file.Radios.Where(radio => radio.Role == RadioRole.User).SelectMany(
                radio => radio.Notes.Concat(radio.Unknown.Select(pair => $"{pair.Key} is unknown: {pair.Value}")),
                (radio, note) => (radio.Name, Note: note));
            foreach (var alike in notes.GroupBy(pair => pair.Note, pair => pair.Name))
            {
                terminal.Line($"{string.Join(", ", alike)}: {alike.Key}");
            }
        }

        foreach (var warning in file.Warnings)
        {
            terminal.Warn(warning);
        }
    }

    private static Table Results(CalibrationFile file, int width)
    {
        // A narrow terminal gets four estimates, without whichever of P_idle and P_fixed says less.
        int[] shown = width >= WidthForAll ? [.. Enumerable.Range(0, 9)]
            : file.Radios.All(radio => radio.PIdleW is null) ? [0, 1, 3, 4, 5, 6]
            : [0, 1, 2, 3, 4, 5];
        string[] labels = ["Radio", "Model", .. Wording.Labels, "Line's worst", "Unseen RMS"];
        var table = new Table().NoBorder();
        foreach (var column in shown)
        {
            var side = column < 2 ? Justify.Left : Justify.Right;
            table.AddColumn(new TableColumn(labels[column]).Padding(0, 0, 2, 0).Alignment(side));
        }

        foreach (var radio in file.Radios)
        {
            double?[] errors = [radio.Quality?.Line?.WorstError, radio.Quality?.Validation?.RmsError];
            string[] cells =
            [
                radio.Name,
                Wording.Of(radio.Model),
                .. radio.Estimates().Select(pair => Wording.Of(pair.Field, pair.Estimate)),
                .. errors.Select(error => error is { } known ? Wording.Percent(known) : "–"),
            ];
            table.AddRow(shown.Select(column => Terminal.Cell(cells[column])));
        }

        return table;
    }
}
