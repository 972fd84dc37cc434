using System.Text.RegularExpressions;
using Testbed.Files;
using Testbed.Files.Units;

namespace Testbed.Calibration.Tables;

/// <summary>Reads one column's cells as numbers in SI units.</summary>
internal sealed partial class TableColumn
{
    private readonly TextTable table;
    private readonly Dimension? dimension;

    /// <param name="dimension">Null for a count or an index.</param>
    public TableColumn(TextTable table, Heading heading, Dimension? dimension)
    {
        (this.table, Heading, this.dimension) = (table, heading, dimension);
        if (dimension is not null && heading.Dimension != dimension)
        {
            var example = $"{heading.Text} ({(dimension == Dimension.Power ? "mW" : dimension.Example.Split(' ')[1])})";
            throw InputException.At(
                table.Path,
                table.HeaderLine,
                heading.Unit is null
                    ? $"{heading} has no unit. Put one of {string.Join(", ", dimension.UnitNames)} in its name, "
                        + $"as in '{example}'."
                    : $"{heading} is in {heading.Unit}, which does not fit. "
                        + $"Name a column in one of {string.Join(", ", dimension.UnitNames)}."
            );
        }

        RefuseDoubtfulCommas();
    }

    public Heading Heading { get; }

    /// <summary>Whether a cell says that there is no value.</summary>
    public static bool IsPlaceholder(string cell) =>
        cell.StartsWith('#')
        || cell.ToLowerInvariant()
            is ""
                or "-"
                or "na"
                or "n/a"
                or "nan"
                or "null"
                or "none"
                or "off"
                or "inf"
                or "+inf"
                or "-inf"
                or "infinity"
                or "-infinity";

    public bool IsOff(TableRow row) => Cell(row).Equals("off", StringComparison.OrdinalIgnoreCase);

    /// <summary>NaN for a cell that says it has no value, and 0 for a power that is off.</summary>
    public double Read(TableRow row)
    {
        var cell = Cell(row);
        if (IsPlaceholder(cell))
        {
            var off =
                cell.ToLowerInvariant() is var word && (word == "off" || (Heading.IsInDecibels && word is "-inf" or "-infinity"));
            return off && dimension == Dimension.Power ? 0 : double.NaN;
        }

        try
        {
            var text = cell.Replace(',', '.');
            return dimension is null
                ? Dimension.ParseNumber(text)
                : dimension.Parse(char.IsLetter(text[^1]) ? text : $"{text} {Heading.Unit}");
        }
        catch (FormatException)
        {
            throw InputException.At(
                table.Path,
                row.Line,
                $"'{cell}' under {Heading} is not a number. Mend it, or start the row with # to leave it out.");
        }
    }

    private string Cell(TableRow row) => Heading.Index < row.Cells.Length ? row.Cells[Heading.Index] : "";

    /// <summary>
    /// 1,234 is one and a bit to some and over a thousand to others. It is read only where other cells settle which.
    /// </summary>
    private void RefuseDoubtfulCommas()
    {
        if (table.Rows.FirstOrDefault(row => Cell(row).Contains(',')) is not { } first)
        {
            return;
        }

        var settled = table.Rows.Any(row =>
            row.Cells.Any(cell => PlainDecimalComma().IsMatch(cell) && !Thousands().IsMatch(cell)));
        if (!settled || table.Rows.Any(row => Cell(row).Contains('.')))
        {
            throw InputException.At(
                table.Path,
                first.Line,
                $"the comma in '{Cell(first)}' under {Heading} may mark decimals or thousands. "
                    + "Save the numbers with decimal points and no grouping."
            );
        }
    }

    [GeneratedRegex(@"\A[-+\u2212]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?\s*\p{L}*\z")]
    private static partial Regex PlainDecimalComma();

    [GeneratedRegex(@"\A[-+\u2212]?[1-9][0-9]{0,2},[0-9]{3}\s*\p{L}*\z")]
    private static partial Regex Thousands();
}
