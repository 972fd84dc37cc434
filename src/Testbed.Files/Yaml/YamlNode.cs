namespace Testbed.Files.Yaml;

/// <summary>A parsed node: a scalar, a list or a mapping. An empty value has none of the three.</summary>
internal sealed class YamlNode(long line)
{
    public long Line { get; } = line;

    public string? Text { get; init; }

    public List<YamlNode>? Items { get; init; }

    public OrderedDictionary<string, (long Line, YamlNode Value)>? Entries { get; init; }

    /// <summary>How many nodes this one stands for once its aliases are followed.</summary>
    public long Size { get; set; } = 1;
}
