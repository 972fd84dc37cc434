using System.Globalization;
using Microsoft.Data.Sqlite;
using Testbed.Campaigns.Frames;
using Testbed.Files;

namespace Testbed.Campaigns.Store;

/// <summary>Adds one session to a run's database. A frame is there whole, with its round and its faults, or not at all.</summary>
internal sealed class RunWriter : IDisposable
{
    private static readonly string InsertFrame = Insert("frames", 28);
    private static readonly string InsertFault = Insert("faults", 6);

    private readonly string path;
    private readonly Database database;

    /// <param name="durable">Waits for the disk at each frame, to outlast a power cut. A kill loses nothing either way.</param>
    public RunWriter(RunFolder folder, RunManifest manifest, bool durable)
    {
        path = folder.Database;
        database = Guard(() => new Database(path, SqliteOpenMode.ReadWriteCreate));
        try
        {
            Guard(() => database.Script($"PRAGMA journal_mode = WAL; PRAGMA synchronous = {(durable ? "FULL" : "NORMAL")}"));
            Commit(() =>
            {
                var version = database.Number("PRAGMA user_version");
                RunFolder.RefuseNewer(path, version);
                if (version == 0)
                {
                    Create(manifest);
                }
            });
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    public static string Schema()
    {
        using var text = new StreamReader(typeof(RunWriter).Assembly.GetManifestResourceStream("schema.sql")!);
        return text.ReadToEnd();
    }

    public void Begin(Session session) => Commit(() => database.Execute(
        "INSERT INTO sessions VALUES (NULL, ?1, ?2, ?3, NULL)",
        session.StartedAt.ToString("O", CultureInfo.InvariantCulture),
        session.TestbedVersion,
        session.FirstFrame));

    /// <param name="round">The frame's round, if this is its first frame.</param>
    public void Add(Frame frame, Round? round, IReadOnlyList<FaultRecord> faults) => Commit(() =>
    {
        if (round is not null)
        {
            database.Execute("INSERT INTO packed_rounds VALUES (?1, ?2, ?3)", round.Number, round.TimeS, Packing.Pack(round));
        }

        database.Execute(
            InsertFrame,
            frame.Number, frame.Round, frame.Repeat, frame.Point, frame.Scheme,
            frame.Cause, frame.Detail, frame.TimeS, frame.DwellS, frame.ScheduledUsers, frame.ActiveLinks,
            frame.RatePlannedBps, frame.RatePredictedBps, frame.RateAchievedBps,
            frame.PowerPlannedW, frame.PowerPredictedW, frame.PowerMeasuredW, frame.PowerEmulatedW,
            frame.PowerPredictedU95W, frame.PowerMeasuredU95W, frame.EePredictedU95BitPerJ, frame.EeAchievedU95BitPerJ,
            frame.SoundingS, frame.SoundingJ,
            frame.Valid, frame.EePlannedBitPerJ, frame.EePredictedBitPerJ, frame.EeAchievedBitPerJ);
        database.Execute("INSERT INTO packed_radios VALUES (?1, ?2)", frame.Number, Packing.Pack(frame.Radios));
        database.Execute(
            "INSERT INTO packed_links VALUES (?1, ?2, ?3)", frame.Number, Packing.Pack(frame.Links), Packing.Pack(frame.Rails));
        Add(faults);
    });

    /// <param name="faults">Those since the last frame.</param>
    public void End(string ending, IReadOnlyList<FaultRecord> faults) => Commit(() =>
    {
        Add(faults);
        database.Execute("UPDATE sessions SET ending = ?1 WHERE session = (SELECT max(session) FROM sessions)", ending);
    });

    public void Dispose()
    {
        try
        {
            // One file without a log opens anywhere, also in a read-only folder.
            database.Script("PRAGMA journal_mode = DELETE", timeoutS: 1);
        }
        catch (SqliteException)
        {
            // Someone is reading, or the disk is full. The log stays, and is as much a part of the data.
        }

        database.Dispose();
    }

    private static string Insert(string table, int columns) =>
        $"INSERT INTO {table} VALUES ({string.Join(", ", Enumerable.Range(1, columns).Select(column => $"?{column}"))})";

    private void Add(IReadOnlyList<FaultRecord> faults)
    {
        foreach (var fault in faults)
        {
            database.Execute(InsertFault, fault.Frame, fault.TimeS, fault.Device, fault.Cause, fault.Message, fault.Voided);
        }
    }

    private void Create(RunManifest manifest)
    {
        database.Script($"{Schema()} PRAGMA user_version = {RunManifest.NewestVersion}");
        var rails = 0;
        foreach (var (index, radio) in manifest.Radios.Index())
        {
            var role = radio.IsAp ? "ap" : "user";
            database.Execute(
                Insert("radios", 6), index, radio.Name, role, radio.FirstLink, radio.Links, radio.Identity.ToString());
            foreach (var rail in radio.Rails)
            {
                database.Execute(Insert("rails", 3), rails++, index, rail);
            }
        }

        foreach (var (index, point) in manifest.Plan.Points.Index())
        {
            database.Execute(
                Insert("points", 5), index, point.Label, point.PMaxW, point.EmulatedApStaticW,
                point.Users.Count(user => user.TakesPart));
        }
    }

    private void Commit(Action work) => Guard(() => database.Transact(work));

    private void Guard(Action work) => Guard(() =>
    {
        work();
        return true;
    });

    private T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SqliteException e)
        {
            throw new InputException(
                $"{path} cannot be written ({e.Message.TrimEnd('.')}). The frames so far are kept. "
                + "Make room on the disk or mend the cause, then add --resume.",
                e);
        }
    }
}
