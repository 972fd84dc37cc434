using Spectre.Console;
using Testbed.Calibration;
using Testbed.Calibration.Format;
using Testbed.Cli.Shell;

namespace Testbed.Cli.Commands.Calibrating;

/// <summary>A calibration on the terminal.</summary>
internal static class CalibrationView
{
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
            terminal.Results.Write(Results(file));
            terminal.Line("Intervals are 95 %. PA efficiency and P_fixed are the straight line's.");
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

    private static Table Results(CalibrationFile file)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumns("Radio", "Model");
        foreach (var label in Wording.Labels.Concat(["Line's worst", "Unseen RMS"]))
        {
            table.AddColumn(new TableColumn(label).RightAligned());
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
            table.AddRow(cells.Select(cell => Terminal.Cell(cell)));
        }

        return table;
    }
}
