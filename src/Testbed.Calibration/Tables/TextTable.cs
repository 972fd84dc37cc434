using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using Testbed.Files;

namespace Testbed.Calibration.Tables;

/// <summary>A line of a table, split and trimmed.</summary>
/// <param name="Line">From 1, as an editor counts.</param>
internal sealed record TableRow(int Line, string[] Cells);

/// <summary>
/// A table as a person or an instrument saved it: any separator, with titles, comments, padding and empty rows passed over.
/// </summary>
internal sealed partial class TextTable
{
    public const int MostBytes = 50 * TextFile.Megabyte;
    public const int MostColumns = 1000;

    private const int LinesToSniff = 300;
    private const string Spaces = " ";

    // A comma is tried late, since it may be a decimal comma between other separators.
    private static readonly string[] Separators = ["\t", ";", "|", ",", Spaces];

    public TextTable(string text, string path)
    {
        Path = path;
        var lines = text.Split('\n')
            .Select((line, index) => (Number: index + 1, Text: line))
            .Where(line => line.Text.Trim().Length > 0)
            .ToList();
        Separator = Separators.MaxBy(separator => Fitness(lines.Take(LinesToSniff), separator))!;
        var rows = lines
            .Select(line => new TableRow(line.Number, Split(line.Text, Separator)))
            .Where(row => !IsBlank(row))
            .ToList();
        var first = FindFirstData(rows);
        if (first < 1)
        {
            throw first < 0
                ? new InputException($"{path} has no rows of numbers. Save a table with a header and a row for each measurement.")
                : InputException.At(
                    path,
                    rows[0].Line,
                    "the table has no header. Add a line of column names with units, such as tx_dbm,supply_mw.");
        }

        var heading = rows[first - 1];
        var hasUnitRow = first >= 2 && heading.Cells.All(cell => cell.Length == 0 || Heading.IsUnit(cell));
        var names = hasUnitRow ? rows[first - 2] : heading;
        HeaderLine = names.Line;
        Headings =
        [
            .. names.Cells.Select(
                (name, index) =>
                    new Heading(index, name.TrimStart('#', ' '), hasUnitRow ? heading.Cells.ElementAtOrDefault(index) : null)),
        ];
        if (Headings.Count > MostColumns)
        {
            throw InputException.At(
                path,
                HeaderLine,
                $"there are {Headings.Count} columns, and the limit is {MostColumns}. Remove those not needed.");
        }

        // Loggers print their header again when they restart.
        Rows =
        [
            .. rows.Skip(first)
                .Where(row =>
                    !IsComment(row.Cells)
                    && !row.Cells.SequenceEqual(names.Cells)
                    && !row.Cells.SequenceEqual(heading.Cells)),
        ];
        foreach (var row in Rows)
        {
            RefuseMismatch(row);
        }
    }

    public string Path { get; }

    public string Separator { get; }

    public int HeaderLine { get; }

    public IReadOnlyList<Heading> Headings { get; }

    public IReadOnlyList<TableRow> Rows { get; }

    public static TextTable Load(string path) => new(TextFile.Read(path, MostBytes), path);

    private static bool IsBlank(TableRow row) =>
        row.Cells.All(cell => cell.AsSpan().Trim("-=:").IsEmpty) || row.Cells[0].StartsWith("```", StringComparison.Ordinal);

    /// <summary>A spreadsheet saves a cell's error, such as #N/A, with the sign that starts a comment.</summary>
    private static bool IsComment(string[] cells) =>
        cells[0].StartsWith('#') && !(cells.Length > 1 && SpreadsheetError().IsMatch(cells[0]));

    private static bool IsData(string[] cells) =>
        cells.Length >= 2
        && !IsComment(cells)
        && cells.Count(cell => Numeric().IsMatch(cell)) is var numbers
        && numbers >= Math.Min(2, cells.Length / 2)
        && (numbers >= 2 || cells.All(cell => Numeric().IsMatch(cell) || TableColumn.IsPlaceholder(cell)));

    /// <summary>
    /// The first row of numbers that has as many fields as most of them. Earlier ones are a title's dates and serial numbers.
    /// </summary>
    private static int FindFirstData(List<TableRow> rows)
    {
        var data = rows.Where(row => IsData(row.Cells)).ToList();
        if (data.Count == 0)
        {
            return -1;
        }

        var usual = data.CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key;
        var first = rows.FindIndex(row => row.Cells.Length == usual && IsData(row.Cells));

        // A damaged row just above it is still data, and must be refused rather than taken for a header.
        while (first > 0 && rows[first - 1].Cells is var above && above.Any(Numeric().IsMatch) && !above.Any(NamesAUnit))
        {
            first--;
        }

        return first;
    }

    private static bool NamesAUnit(string cell) => !Numeric().IsMatch(cell) && new Heading(0, cell, null).Unit is not null;

    private static int Fitness(IEnumerable<(int Number, string Text)> lines, string separator)
    {
        var data = lines.Select(line => Split(line.Text, separator)).Where(IsData).ToList();

        // Spaces also split what another separator has padded, and commas split decimal commas, so a tie goes to the earlier one.
        return data.Count == 0 ? 0 : (4 * data.Count / lines.Count()) + 1 + (separator is "," or Spaces ? 0 : 1);
    }

    private static string[] Split(string line, string separator)
    {
        if (separator == Spaces)
        {
            // A unit in brackets stays with its name.
            return [.. Word().Matches(line).Select(match => match.Value.Trim('"'))];
        }

        if (!line.Contains('"'))
        {
            return line.Split(separator, StringSplitOptions.TrimEntries);
        }

        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = null,
        };
        using var parser = new CsvParser(new StringReader(line), settings);
        return parser.Read() ? Array.ConvertAll(parser.Record!, cell => cell.Trim()) : [""];
    }

    private void RefuseMismatch(TableRow row)
    {
        static int Filled(IEnumerable<string> cells) => cells.Reverse().SkipWhile(cell => cell.Length == 0).Count();
        var (expected, found) = (Filled(Headings.Select(heading => heading.Text)), row.Cells.Length);
        if (found >= expected && Filled(row.Cells) <= expected)
        {
            return;
        }

        var name = Separator switch
        {
            "," => "comma",
            ";" => "semicolon",
            "\t" => "tab",
            _ => "separator",
        };
        var cause =
            Array.Find(row.Cells, cell => TwoNumbers().IsMatch(cell)) is { } joined && found < expected
                ? $"A {name} is missing in '{string.Join(' ', joined.Split(' ', StringSplitOptions.RemoveEmptyEntries))}'. "
                    + "Add it in every such row."
            : found > expected && Separator == ","
                ? "If these are decimal commas, save the file with semicolons or with decimal points. "
                    + "Otherwise remove the extra fields."
            : "Mend the row, or start it with # to make it a comment.";
        throw InputException.At(
            Path,
            row.Line,
            $"this row has {found} fields, and the header on line {HeaderLine} has {expected}. {cause}");
    }

    [GeneratedRegex(
        @"\A[-+\u2212\u2013]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?\s*(dBm|dBW|[munµμk]?[WVA])?\z",
        RegexOptions.NonBacktracking)]
    private static partial Regex Numeric();

    [GeneratedRegex(@"\A#(N/A|NV|[A-Z/0]+[!?])\z")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"\A[-+]?[0-9.]+\s+[-+]?[0-9.]+\z", RegexOptions.NonBacktracking)]
    private static partial Regex TwoNumbers();

    [GeneratedRegex(@"""[^""]*""|(#\s*)?\S+(\s+[\[(][^\s\])]*[\])])?", RegexOptions.NonBacktracking)]
    private static partial Regex Word();
}
