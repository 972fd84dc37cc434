using System.Text.Json.Serialization;

namespace Testbed.Calibration;

/// <summary>A measured quantity.</summary>
/// <param name="Value">The best estimate.</param>
/// <param name="U95">The half-width of its 95 % interval, with the monitors' systematic errors included.</param>
public sealed record Estimate(double Value, double U95 = 0)
{
    /// <summary>Whether the quantity cannot be told from zero.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool BelowResolution { get; init; }

    /// <summary>The half-width without the errors that the same monitors and cable would repeat.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal double? RandomU95 { get; init; }

    /// <summary>Each source's standard uncertainty, in the quantity's unit.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal IReadOnlyDictionary<string, double>? Budget { get; init; }
}
