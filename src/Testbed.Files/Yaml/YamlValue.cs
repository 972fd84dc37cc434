using System.Globalization;
using Testbed.Files.Units;

namespace Testbed.Files.Yaml;

/// <summary>A value in a user's file. Each way to read it refuses anything else, with the line and the mend.</summary>
internal sealed class YamlValue(YamlDocument document, YamlNode node, string path, long line)
{
    public long Line { get; } = line;

    public bool IsList => node.Items is not null;

    public bool IsMap => node.Entries is not null;

    private string Key => path.TrimEnd('[', ']').Split('.')[^1];

    public InputException Error(string message) =>
        InputException.At(document.File, Line, path.Length == 0 ? message : $"{Key}: {message}");

    /// <summary>A mapping that may have these keys and no other.</summary>
    public YamlMap Map(params IReadOnlyCollection<string> keys)
    {
        var entries = Entries();
        document.AllowedKeys.TryAdd(path, []);
        document.AllowedKeys[path].UnionWith(keys);
        if (entries.Find(entry => !keys.Contains(entry.Key)).Key is { } key)
        {
            // Between braces, a decimal comma ends the value and starts a key.
            var mend = key is [>= '0' and <= '9', ..] ? "Write decimals with a point, not a comma." : Spelling.Suggest(key, keys);
            throw InputException.At(document.File, node.Entries![key].Line, $"unknown key '{key}'. {mend}");
        }

        return new YamlMap(this, entries.ToDictionary());
    }

    /// <summary>A mapping whose keys are the user's own words, such as radio names.</summary>
    public List<KeyValuePair<string, YamlValue>> Entries() =>
        [
            .. (node.Entries ?? throw Error("expected 'key: value' lines here.")).Select(entry =>
                KeyValuePair.Create(
                    entry.Key,
                    new YamlValue(
                        document,
                        entry.Value.Value,
                        path.Length == 0 ? entry.Key : $"{path}.{entry.Key}",
                        entry.Value.Line))),
        ];

    /// <summary>A list that is not empty. One value alone counts as a list of one.</summary>
    public List<YamlValue> List(int most = 10_000)
    {
        List<YamlValue> items = node.Items is null
            ? [new YamlValue(document, node, path + "[]", Line)]
            : [.. node.Items.Select(item => new YamlValue(document, item, path + "[]", item.Line))];
        return items.Count == 0 ? throw Error("the list is empty. Add an item, or remove the key.")
            : items.Count > most ? throw Error($"the list has {items.Count} items, and the limit is {most}.")
            : items;
    }

    public string Text() =>
        node.Text?.Trim() switch
        {
            null or "" => throw Error(
                IsList || IsMap ? "expected one value here. Put it in quotes if it is text." : "the value is missing. Add one."),
            var text when text.Any(char.IsControl) => throw Error(
                "this must be one line, with no tab or other control character."),
            var text when text.Contains(TextFile.Unreadable) => throw Error(
                "this text is in an unknown encoding. Save the file as UTF-8."),
            var text => text,
        };

    /// <summary>Text that fits on a line of a table.</summary>
    public string Name() =>
        Text() is { Length: <= 100 } name ? name : throw Error("a name has at most 100 characters. Shorten it.");

    /// <summary>The path of another file, which starts from this file's folder unless it is absolute.</summary>
    public string FilePath()
    {
        var full = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(document.File) ?? "", Text()));
        document.ReferencedFiles.Add(full);
        return full;
    }

    public bool Boolean() =>
        Text().ToLowerInvariant() switch
        {
            "true" or "yes" or "on" => true,
            "false" or "no" or "off" => false,
            _ => throw Error($"'{Text()}' must be true or false."),
        };

    /// <summary>One of the lower-case choices, typed in any case.</summary>
    public string Choice(params IReadOnlyCollection<string> choices) =>
        choices.FirstOrDefault(choice => choice.Equals(Text(), StringComparison.OrdinalIgnoreCase))
        ?? throw Error($"'{Text()}' is not known. {Spelling.Suggest(Text(), choices)}");

    /// <summary>A whole number, in decimal or as 0x hex.</summary>
    public int Integer(int min, int max)
    {
        var text = Text();
        var isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        var style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        return
            long.TryParse(isHex ? text[2..] : text, style, CultureInfo.InvariantCulture, out var value)
            && value >= min
            && value <= max
            ? (int)value
            : throw Error($"'{text}' must be a whole number from {min} to {max}.");
    }

    public double Number(double min, double max) => Parsed(text => Dimension.ParseNumber(text, min, max));

    /// <summary>
    /// A number with its unit. The result and the bounds are in SI units; a ratio is linear, though typed in dB.
    /// </summary>
    public double Quantity(Dimension dimension, double min, double max) => Parsed(text => dimension.Parse(text, min, max));

    public TimeSpan Duration(double minS, double maxS) =>
        TimeSpan.FromTicks((long)Math.Round(Quantity(Dimension.Time, minS, maxS) * TimeSpan.TicksPerSecond));

    private double Parsed(Func<string, double> parse)
    {
        try
        {
            return parse(Text());
        }
        catch (FormatException e)
        {
            throw Error(e.Message);
        }
    }
}
