using Testbed.Benches;
using Testbed.Files.Units;
using Testbed.Files.Yaml;
using Testbed.Scheduling;

namespace Testbed.Campaigns.Plans;

/// <summary>Reads a campaign file for one bench.</summary>
internal static class CampaignFile
{
    public const int FormatVersion = 1;
    public const int MostFrames = 10_000_000;

    private const int DefaultFrames = 100;
    private const int MostRepeats = 1000;

    public static YamlDocument Load(string path) => YamlDocument.Load(path, FormatVersion);

    /// <summary>What runs when no campaign is named. Reading a document changes it, so runs cannot share one.</summary>
    public static YamlDocument Default => new($"format_version: {FormatVersion}\nname: default\n", "default", FormatVersion);

    /// <param name="ownSchemes">The names of a script's own schedulers.</param>
    public static RunPlan Read(YamlDocument document, BenchFile bench, IReadOnlyCollection<string> ownSchemes)
    {
        var map = document.Root.Map(
        [
            "format_version", "name", "schemes", "frames", "rounds", "duration", "repeats", "dwell", "sounding_power",
            "sound_each_point", "sweep", "limits", .. SweepReader.Axes,
        ]);
        var users = new UserList(bench);
        var schemes = ReadSchemes(map.Find("schemes"), ownSchemes);
        var points = new SweepReader(users).Read(map);
        var repeats = map.Find("repeats")?.Integer(1, MostRepeats) ?? 1;
        var plan = new RunPlan
        {
            Name = map.Find("name")?.Name() ?? Path.GetFileName(document.File).Split('.')[0],
            Schemes = schemes,
            Points = points,
            Repeats = repeats,
            DwellS = (map.Find("dwell")?.Duration(0.002, 60) ?? bench.Timing.Dwell).TotalSeconds,
            SoundingPowerW = map.Find("sounding_power")?.Quantity(Dimension.Power, 1e-15, 1e3)
                ?? points.Max(point => point.PMaxW),
            SoundEachPoint = map.Find("sound_each_point")?.Boolean() ?? false,
            Limits = LimitsReader.Read(map.Find("limits"), schemes, points, users),
        };
        users.RefuseValuesForAbsent(plan);
        return WithLength(plan, map);
    }

    private static List<string> ReadSchemes(YamlValue? value, IReadOnlyCollection<string> own)
    {
        if (value is null)
        {
            return [SchemeNames.Of(Scheme.Optimal), .. own];
        }

        var schemes = new List<string>();
        foreach (var item in value.List(100))
        {
            var scheme = item.Choice([.. SchemeNames.All, .. own]);
            schemes.Add(schemes.Contains(scheme) ? throw item.Error($"'{scheme}' is listed twice. Remove one.") : scheme);
        }

        return schemes;
    }

    private static RunPlan WithLength(RunPlan plan, YamlMap map)
    {
        YamlValue[] lengths = [.. new[] { map.Find("frames"), map.Find("rounds"), map.Find("duration") }.OfType<YamlValue>()];
        if (lengths.Length > 1)
        {
            throw lengths.MaxBy(length => length.Line)!.Error("give only one of 'frames', 'rounds' and 'duration'.");
        }

        if (map.Find("duration") is { } duration)
        {
            return plan with { DurationS = duration.Duration(0.001, 365 * 86400).TotalSeconds * plan.Repeats };
        }

        long cycle = plan.FramesPerCycle;
        var frames = map.Find("frames")?.Integer(1, MostFrames)
            ?? (cycle * (map.Find("rounds")?.Integer(1, MostFrames) ?? ((DefaultFrames + cycle - 1) / cycle)));
        return frames * plan.Repeats <= MostFrames
            ? plan with { Frames = (int)frames * plan.Repeats }
            : throw (lengths.FirstOrDefault() ?? map["repeats"]).Error(
                $"this comes to {frames * plan.Repeats} frames, and the limit is {MostFrames}. Split the campaign.");
    }
}
