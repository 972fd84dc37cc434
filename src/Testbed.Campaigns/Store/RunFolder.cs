using System.Text.Json;
using Testbed.Files;

namespace Testbed.Campaigns.Store;

/// <summary>Where each of a run's files lies.</summary>
internal sealed class RunFolder(string path)
{
    private const int MostManifestBytes = 64 * TextFile.Megabyte;

    public string Path => path;

    public string Manifest => Join("run.json");

    public string Database => Join("run.db");

    public string Bench => Join("bench.yaml");

    public string Campaign => Join("campaign.yaml");

    public string Calibration => Join("calibration.json");

    public string Trims => Join("trims.json");

    /// <summary>The points of a calibration that is under way.</summary>
    public string CalibrationJournal => Join("calibration.journal");

    public string Summary => Join("summary.json");

    public string Report => Join("report.html");

    public string Lock => Join(".lock");

    public string[] OwnFiles =>
        [Manifest, Database, Bench, Campaign, Calibration, Trims, CalibrationJournal, Summary, Report, Lock];

    /// <summary>Without its extension.</summary>
    public string Iq(int frame) => System.IO.Path.Join(path, "iq", FormattableString.Invariant($"frame-{frame}"));

    public RunManifest ReadManifest()
    {
        if (!File.Exists(Manifest))
        {
            throw new InputException(
                $"'{path}' holds no run: it has no run.json. Name the folder that 'run' was given with --out.");
        }

        try
        {
            using var json = JsonDocument.Parse(TextFile.Read(Manifest, MostManifestBytes));
            RefuseNewer(Manifest, json.RootElement.GetProperty("format_version").GetInt32());
            return json.Deserialize<RunManifest>(RunJson.Options)!;
        }
        catch (Exception e) when (e is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException($"{Manifest} is damaged: {e.Message} Restore it from a copy.", e);
        }
    }

    /// <summary>How many frames the run had when it was last summarised, or 0.</summary>
    public int SummarisedFrames()
    {
        try
        {
            using var json = JsonDocument.Parse(TextFile.Read(Summary, MostManifestBytes));
            return json.RootElement.GetProperty("frames").GetInt32();
        }
        catch (Exception e) when (e is InputException or JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException)
        {
            // It is made from the database, so there is no harm in its being missing or damaged.
            return 0;
        }
    }

    public void WriteManifest(RunManifest manifest) => AtomicFile.Write(Manifest, RunJson.Write(manifest), overwrite: true);

    public static void RefuseNewer(string file, long version)
    {
        if (version > RunManifest.NewestVersion)
        {
            throw new InputException(
                $"{file} has format version {version}, and this Testbed reads up to {RunManifest.NewestVersion}. "
                + "Update Testbed.");
        }
    }

    private string Join(string name) => System.IO.Path.Join(path, name);
}
