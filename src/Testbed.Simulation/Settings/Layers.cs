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
    public double? Ratio(string key, double minDb, double maxDb) =>
        Draw(key, value => Math.Log(value.Quantity(Dimension.Ratio, Math.Pow(10, minDb / 10), Math.Pow(10, maxDb / 10)))) is { } log
            ? Math.Exp(log)
            : null;

    private double? Draw(string key, Func<YamlValue, double> read)
    {
        if (Find(key) is not { } value)
        {
            return null;
        }

        if (!value.IsMap)
        {
            return value.IsList ? throw value.Error("write one value, or a range as { from: ..., to: ... }.") : read(value);
        }

        var range = value.Map("from", "to");
        var (from, to) = (read(range["from"]), read(range["to"]));
        return from <= to ? Random(key).Uniform(from, to) : throw value.Error("'from' is above 'to'. Swap them.");
    }
}
