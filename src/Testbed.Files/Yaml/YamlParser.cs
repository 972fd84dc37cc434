using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Testbed.Files.Yaml;

/// <summary>Builds nodes from YamlDotNet's events, within limits, with anchors and merge keys resolved.</summary>
internal sealed class YamlParser
{
    public const int MostDepth = 32;
    public const int MostAliases = 10_000;
    public const int MostNodes = 1_000_000;

    // Slips that are hard to see, and for which the scanner names the wrong line or none.
    private static readonly (Predicate<string> IsIn, string Mend)[] Slips =
    [
        (line => line.TrimStart(' ').StartsWith('\t'), "Indent with spaces, not tabs."),
        (line => line.StartsWith("```", StringComparison.Ordinal), "Remove the ``` lines."),
        (
            line => line.Contains(":\u00A0") || line.TrimStart(' ').StartsWith('\u00A0'),
            "Retype the no-break space as a plain one."),
    ];

    private readonly Dictionary<AnchorName, YamlNode> anchors = [];
    private readonly string file;
    private readonly Parser parser;
    private int aliases;

    private YamlParser(string text, string file) => (this.file, parser) = (file, new Parser(new StringReader(text)));

    public static YamlNode Parse(string text, string file)
    {
        var reader = new YamlParser(text, file);
        try
        {
            return reader.ReadDocument();
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            // The scanner gives up on some broken input with exceptions that are not its own.
            var lines = text.Split('\n');
            var named = (e as YamlException)?.Start.Line ?? reader.parser.Current?.End.Line ?? 1;
            var (line, mend) = Slips.Select(slip => (Line: Array.FindIndex(lines, slip.IsIn) + 1L, slip.Mend))
                .Where(slip => slip.Line > 0)
                .FirstOrDefault((named, "Check the indentation, brackets and quotes."));
            throw InputException.At(file, line, $"this is not valid YAML ({e.Message.TrimEnd('.')}). {mend}");
        }
    }

    private YamlNode ReadDocument()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
        {
            throw InputException.At(file, 1, "the file is empty. 'testbed init DIR' writes starter files.");
        }

        var root = Read(depth: 0);
        parser.Consume<DocumentEnd>();
        if (parser.TryConsume<DocumentStart>(out var second) && Read(depth: 0) is not { Text: null, Items: null, Entries: null })
        {
            throw InputException.At(file, second.Start.Line, "a second YAML document starts here. Keep one in a file.");
        }

        return root;
    }

    private YamlNode Read(int depth)
    {
        var next = parser.Consume<ParsingEvent>();
        var line = next.Start.Line;
        if (depth > MostDepth)
        {
            throw InputException.At(file, line, $"this is nested more than {MostDepth} deep. Flatten it.");
        }

        var node = next switch
        {
            AnchorAlias when ++aliases > MostAliases => throw InputException.At(
                file,
                line,
                $"more than {MostAliases} aliases. Use fewer."),
            AnchorAlias alias => anchors.GetValueOrDefault(alias.Value)
                ?? throw InputException.At(file, line, $"*{alias.Value} has no &{alias.Value} above it. Add the anchor."),
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new YamlNode(line),
            Scalar scalar => new YamlNode(line) { Text = scalar.Value },
            SequenceStart => ReadList(line, depth),
            _ => ReadMapping(line, depth),
        };
        if (node.Size > MostNodes)
        {
            throw InputException.At(file, line, $"this expands to more than {MostNodes} values. Use fewer aliases.");
        }

        if (next is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            anchors[anchored.Anchor] = node;
        }

        return node;
    }

    private YamlNode ReadList(long line, int depth)
    {
        var node = new YamlNode(line) { Items = [] };
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            node.Items.Add(Read(depth + 1));
            node.Size += node.Items[^1].Size;
        }

        return node;
    }

    private YamlNode ReadMapping(long line, int depth)
    {
        var node = new YamlNode(line) { Entries = [] };
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key = Read(depth + 1);
            var value = Read(depth + 1);
            var name = key.Text ?? throw InputException.At(file, key.Line, "a key must be a word. Check the colons and commas.");
            if (!node.Entries.TryAdd(name, (key.Line, value)))
            {
                throw InputException.At(
                    file,
                    key.Line,
                    $"'{name}' is on line {node.Entries[name].Line} already. Keep one of the two.");
            }

            node.Size += value.Size;
        }

        if (node.Size <= MostNodes && node.Entries.Remove("<<", out var merge))
        {
            foreach (var source in merge.Value.Items ?? [merge.Value])
            {
                foreach (
                    var (name, entry) in source.Entries
                        ?? throw InputException.At(file, merge.Line, "<< needs an alias of a mapping."))
                {
                    node.Entries.TryAdd(name, entry);
                }
            }
        }

        return node;
    }
}
