using System.Text.RegularExpressions;
using Testbed.Files.Units;

namespace Testbed.Calibration.Tables;

/// <summary>
/// A column's name, taken apart into words and a unit: <c>tx_dbm</c>, <c>Power (mW)</c> and <c>Current[mA]</c> alike.
/// </summary>
internal sealed partial class Heading
{
    // No radio draws megawatts, so a header's case need not tell milli from mega.
    private static readonly Dictionary<string, (string Name, Dimension Dimension)> Units = new[]
    {
        Dimension.Power,
        Dimension.Voltage,
        Dimension.Current,
    }
        .SelectMany(dimension => dimension.UnitNames.Select(name => (Name: name, Dimension: dimension)))
        .ToDictionary(unit => unit.Name.ToLowerInvariant());

    private readonly string[] words;

    /// <param name="unitCell">Its cell in a row of units under the header, if there is one.</param>
    public Heading(int index, string text, string? unitCell)
    {
        (Index, Text) = (index, text);
        var plain = WordsOf($"{text} {unitCell}");

        // "TxPower" is two words, but "mW" and "dBm" are one each.
        var last = plain.Length == 0 ? "" : plain[^1];
        var unit = Bracketed()
            .Matches(text)
            .Select(match => string.Concat(WordsOf(match.Value)))
            .Append(last)
            .FirstOrDefault(Units.ContainsKey);
        words = WordsOf(CamelJoint().Replace(text, "$1 $2"));
        if (unit is not null && (plain.Length > 1 || unit.Length > 1))
        {
            (Unit, Dimension) = Units[unit];
        }
    }

    public int Index { get; }

    public string Text { get; }

    public string? Unit { get; }

    public Dimension? Dimension { get; }

    public bool IsInDecibels => Unit?.StartsWith("dB", StringComparison.Ordinal) ?? false;

    public static bool IsUnit(string cell) =>
        cell is "-" or "1"
        || string.Concat(WordsOf(cell)) is var unit
            && (Units.ContainsKey(unit) || unit is "s" or "ms" or "hz" or "mhz" or "db" or "c" or "unit" or "units" or "");

    public bool Has(params ReadOnlySpan<string> anyWord) => words.AsSpan().ContainsAny(anyWord);

    /// <summary>
    /// Whether the user means this column, whatever the case, spacing and brackets, and with or without its unit.
    /// </summary>
    public bool IsCalled(string name) =>
        string.Concat(WordsOf(name)) is { Length: > 0 } wanted
        && string.Concat(WordsOf(Text)) is var own
        && (own == wanted || own == wanted + Unit?.ToLowerInvariant());

    public override string ToString() => $"'{Text}' (column {Index + 1})";

    private static string[] WordsOf(string text) =>
        [
            .. Letters()
                .Matches(text.Replace('\u00B5', 'u').Replace('\u03BC', 'u').ToLowerInvariant())
                .Select(match => match.Value),
        ];

    [GeneratedRegex(@"[\p{L}0-9]+")]
    private static partial Regex Letters();

    [GeneratedRegex(@"[\[(][^\[\]()]*[\])]")]
    private static partial Regex Bracketed();

    [GeneratedRegex("([a-z]|RF|DC|TX)([A-Z][a-z]{2})")]
    private static partial Regex CamelJoint();
}
