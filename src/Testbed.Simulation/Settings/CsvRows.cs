using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Testbed.Files;

namespace Testbed.Simulation.Settings;

/// <summary>A CSV file with a header, read a row at a time. Errors name the line.</summary>
internal sealed class CsvRows : IDisposable
{
    private readonly string path;
    private readonly CsvParser parser;
    private readonly string[] header;

    public CsvRows(string path, int maxBytes)
    {
        this.path = path;
        parser = new CsvParser(new StringReader(TextFile.Read(path, maxBytes)), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            DetectDelimiter = true,
            DetectDelimiterValues = [",", ";", "\t"],
            TrimOptions = TrimOptions.Trim,
            BadDataFound = null,
        });
        header = parser.Read() ? parser.Record! : throw new InputException($"{path} is empty. Add a header and rows.");
    }

    public int? Find(string name) =>
        Array.FindIndex(header, heading => heading.Equals(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var column
            ? column
            : null;

    public int Column(string name) => Find(name) ?? throw Error($"there is no column '{name}'. Name it in the first line.");

    public bool Next()
    {
        while (parser.Read())
        {
            if (Enumerable.Range(0, parser.Count).Any(column => parser[column].Length > 0))
            {
                return parser.Count == header.Length
                    ? true
                    : throw Error(
                        $"this row has {parser.Count} fields, and the header {header.Length}. Write decimals with a point.");
            }
        }

        return false;
    }

    public string Text(int column) => parser[column];

    public double Number(int column, double min, double max) =>
        double.TryParse(Text(column), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= min
            && value <= max
            ? value
            : throw Error(
                FormattableString.Invariant($"{header[column]} must be a number from {min} to {max}, with a decimal point."));

    public int Index(int column) => int.TryParse(Text(column), NumberStyles.None, CultureInfo.InvariantCulture, out var value)
        ? value
        : throw Error($"{header[column]} must be a whole number, counted from 0.");

    public InputException Error(string message) => InputException.At(path, parser.RawRow, message);

    public void Dispose() => parser.Dispose();
}
