using Testbed.Benches;
using Testbed.Calibration.Format;
using Testbed.Files;

namespace Testbed.Calibration.Trimming;

/// <summary>The points at which a bench's monitors have been compared with a reference.</summary>
internal sealed record TrimFile
{
    private const int CurrentVersion = 1;
    private const int OldAfterDays = 365;

    public int FormatVersion { get; init; } = CurrentVersion;

    [System.Text.Json.Serialization.JsonRequired]
    public IReadOnlyList<RailTrim> Monitors { get; init; } = [];

    internal string Source { get; init; } = "the trims";

    public static TrimFile Load(string path)
    {
        var file = StoredJson.Read<TrimFile>(TextFile.Read(path, TextFile.Megabyte), path, CurrentVersion, "a file of trims");
        var unsound = file.Monitors.FirstOrDefault(trim => trim.Points.Any(point => point is not
        {
            ReadLimitA: >= 0, ReadLimitV: >= 0, True:
            {
                CurrentA: null or >= 0,
                BusV: null or > 0,
                CurrentLimit: >= 0,
                VoltageLimit: >= 0,
            },
        }));
        return unsound is null
            ? file with { Source = path }
            : throw new InputException(
                $"{path}: a point of {unsound.Radio}/{unsound.Rail} has a negative value. Trim that monitor again.");
    }

    /// <summary>Adds a point, in place of any at much the same load. The points of another device or shunt are dropped.</summary>
    public TrimFile With(BenchRadio radio, int rail, TrimPoint point)
    {
        var spec = radio.Rails[rail].Spec;
        var old = Find(radio, rail);
        var kept = (old is not null && Fits(old, radio, rail) ? old.Points : [])
            .Where(other => !Replaces(point.True, other.True));
        var trim = new RailTrim(radio.Name, spec.Name, radio.Identity.Serial, spec.Chip, spec.ShuntOhm, [.. kept, point]);
        trim.Improve(Datasheet.Of(radio.Rails[rail]));
        return this with { Monitors = [.. Monitors.Where(other => other != old), trim] };
    }

    /// <summary>What is known of one monitor.</summary>
    public RailCalibration RailOf(BenchRadio radio, int rail) => Find(radio, rail) switch
    {
        null => Datasheet.Of(radio.Rails[rail]),
        var trim when Fits(trim, radio, rail) => trim.Improve(Datasheet.Of(radio.Rails[rail])),
        var trim => throw new InputException(
            $"{Source}: {trim.Radio}/{trim.Rail} was trimmed on another radio, chip or shunt (serial {trim.Serial}). "
            + "Trim it again, or remove it."),
    };

    /// <summary>What is known of each monitor of each radio.</summary>
    public RailCalibration[][] RailsOf(Bench bench, DateTimeOffset now, List<string> warnings)
    {
        var devices = bench.Radios.SelectMany(radio => radio.Rails).Select(rail => rail.Spec.Device).ToHashSet();
        foreach (var trim in Monitors)
        {
            if (!devices.Contains($"{trim.Radio}/{trim.Rail}"))
            {
                warnings.Add($"The trim of {trim.Radio}/{trim.Rail} was not used: the bench has no such rail.");
            }
            else if (trim.Points.Any(point => (now - point.At).TotalDays > OldAfterDays))
            {
                warnings.Add($"The trim of {trim.Radio}/{trim.Rail} is over a year old. Trim it again.");
            }
        }

        return [.. bench.Radios.Select(radio => radio.Rails.Select((_, rail) => RailOf(radio, rail)).ToArray())];
    }

    private static bool Replaces(Reference fresh, Reference old) => (fresh.CurrentA, old.CurrentA) switch
    {
        ({ } freshA, { } oldA) => Math.Abs(freshA - oldA) <= 0.1 * oldA,
        (_, null) => fresh.BusV is not null,
        _ => false,
    };

    private static bool Fits(RailTrim trim, BenchRadio radio, int rail) =>
        (trim.Serial, trim.Chip, (float)trim.ShuntOhm) == (
            radio.Identity.Serial, radio.Rails[rail].Spec.Chip, (float)radio.Rails[rail].Spec.ShuntOhm);

    private RailTrim? Find(BenchRadio radio, int rail) =>
        Monitors.FirstOrDefault(trim => trim.Radio == radio.Name && trim.Rail == radio.Rails[rail].Spec.Name);
}
