using Testbed.Files.Units;
using Testbed.Files.Yaml;

namespace Testbed.Simulation.Settings;

/// <summary>
/// One device's settings: the first of the mappings that has a key gives its value. A quantity may be a range, and each key draws
/// from a stream of its own, so that editing one value moves no other.
/// </summary>
internal sealed class Layers(RandomStream random, params IEnumerable<YamlMap?> maps)
{
    private readonly YamlMap[] layers = [.. maps.OfType<YamlMap>()];

    public RandomStream Random(string purpose) => random.Fork(purpose);

    public YamlValue? Find(string key) => layers.Select(map => map.Find(key)).FirstOrDefault(value => value is not null);

    public double? Number(string key, double min, double max) => Draw(key, value => value.Number(min, max));

    public double? Quantity(string key, Dimension dimension, double min, double max) =>
        Draw(key, value => value.Quantity(dimension, min, max));

    /// <summary>A ratio of powers. A range is uniform in decibels, as it is typed.</summary>
    public double? Ratio(string key, double minDb, double maxDb)
    {
        var (min, max) = (Math.Pow(10, minDb / 10), Math.Pow(10, maxDb / 10));
        return Draw(key, value => Math.Log(value.Quantity(Dimension.Ratio, min, max))) is { } log ? Math.Exp(log) : null;
    }

    public string? Choice(string key, params string[] choices) => Read(key, value => value.Choice(choices));

    public bool? Boolean(string key) => Read<bool?>(key, value => value.Boolean());

    /// <summary>
    /// Refuses a key that another's value leaves without effect, unless it is only a default that the other overrides.
    /// </summary>
    public void RefuseIdle(string key, string other, string mend)
    {
        if (Array.Find(layers, map => (map.Find(key) ?? map.Find(other)) is not null)?.Find(key) is { } value)
        {
            throw value.Error($"this does nothing here. {mend}");
        }
    }

    /// <summary>Reads the overridden values too, so that a mistake in one does not wait for the day when it is used.</summary>
    private T? Read<T>(string key, Func<YamlValue, T> read) =>
        layers.Select(map => map.Find(key)).OfType<YamlValue>().Select(read).ToList().FirstOrDefault();

    private double? Draw(string key, Func<YamlValue, double> read) => Read<double?>(key, value =>
    {
        if (!value.IsMap)
        {
            return value.IsList ? throw value.Error("write one value, or a range as { from: ..., to: ... }.") : read(value);
        }

        var range = value.Map("from", "to");
        var (from, to) = (read(range["from"]), read(range["to"]));
        return from <= to ? Random(key).Uniform(from, to) : throw value.Error("'from' is above 'to'. Swap them.");
    });
}
