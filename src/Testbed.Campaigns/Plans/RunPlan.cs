using System.Text.Json.Serialization;

namespace Testbed.Campaigns.Plans;

/// <summary>A campaign as it applies to one bench.</summary>
internal sealed record RunPlan
{
    public required string Name { get; init; }

    public required IReadOnlyList<string> Schemes { get; init; }

    public required IReadOnlyList<SweepPoint> Points { get; init; }

    /// <summary>Over all repeats. Null where the run lasts for <see cref="DurationS"/> instead.</summary>
    public int? Frames { get; init; }

    /// <summary>In bench time, over all repeats.</summary>
    public double? DurationS { get; init; }

    public int Repeats { get; init; } = 1;

    public required double DwellS { get; init; }

    /// <summary>The highest setting that a sounding uses, or null for the top of the calibrated range.</summary>
    public double? SoundingPowerW { get; init; }

    /// <summary>Whether each sweep point has rounds of its own, which keeps soundings fresh on a moving channel.</summary>
    public bool SoundEachPoint { get; init; }

    public Limits Limits { get; init; } = new();

    /// <summary>A cycle measures every scheme at every point once.</summary>
    [JsonIgnore]
    public int FramesPerCycle => Schemes.Count * Points.Count;

    [JsonIgnore]
    public int FramesPerRound => SoundEachPoint ? Schemes.Count : FramesPerCycle;

    /// <summary>Whether a user, by its place among the users, takes part at any point.</summary>
    public bool TakesPart(int user) => Points.Any(point => point.Users[user].TakesPart);

    /// <summary>A run of a given duration ends with a whole cycle.</summary>
    public bool IsDone(int frames, double timeS) =>
        Frames is { } wanted ? frames >= wanted : timeS >= DurationS && frames % FramesPerCycle == 0;

    /// <summary>From 0 to 1.</summary>
    public double ShareDone(int frames, double timeS) =>
        Math.Min(1, (Frames is { } wanted ? (double)frames / wanted : timeS / DurationS) ?? 0);
}
