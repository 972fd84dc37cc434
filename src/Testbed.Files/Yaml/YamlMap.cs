namespace Testbed.Files.Yaml;

/// <summary>A mapping whose keys are all known.</summary>
internal sealed class YamlMap(YamlValue value, Dictionary<string, YamlValue> entries)
{
    /// <summary>The mapping as a whole, for errors that no one key causes.</summary>
    public YamlValue Value { get; } = value;

    /// <summary>A key that must be there.</summary>
    public YamlValue this[string key] => Find(key) ?? throw Value.Error($"'{key}' is missing. Add it.");

    public YamlValue? Find(string key) => entries.GetValueOrDefault(key);
}
