using System.Globalization;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Testbed.Campaigns.Frames;
using Testbed.Files;

namespace Testbed.Campaigns.Store;

/// <summary>How much of each frame to read.</summary>
internal enum FrameDetail
{
    /// <summary>No radios, links or rails.</summary>
    Totals,

    /// <summary>With its radios.</summary>
    Radios,

    /// <summary>With its radios, links and rails.</summary>
    Everything,
}

/// <summary>Streams a run as it stood when it was opened, whether it is finished, in progress or was killed.</summary>
internal sealed class RunReader : IDisposable
{
    private const int PackedColumn = 28;

    private readonly Snapshot snapshot;

    private RunReader(RunFolder folder)
    {
        (Folder, Manifest) = (folder, folder.ReadManifest());

        // Read first, since a run in progress may be summarised again at any time.
        var summarised = folder.SummarisedFrames();
        snapshot = new Snapshot(folder.Database);
        try
        {
            Extent = Query(
                "SELECT frame + 1, round + 1, time_s FROM frames ORDER BY frame DESC LIMIT 1",
                row => new RunExtent(row.GetInt32(0), row.GetInt32(1), row.GetDouble(2))).FirstOrDefault();
            if (Extent.Frames < summarised)
            {
                throw new InputException(
                    $"{folder.Database} is missing or incomplete: it has {Extent.Frames} frames, and the run had {summarised}. "
                    + $"Copy the whole folder again. To go on with what is there, move {folder.Summary} away.");
            }
        }
        catch
        {
            snapshot.Dispose();
            throw;
        }
    }

    public RunFolder Folder { get; }

    public RunManifest Manifest { get; }

    public RunExtent Extent { get; }

    /// <exception cref="InputException">The folder holds no run, or one that cannot be read.</exception>
    public static RunReader Open(string folder) => new(new RunFolder(folder));

    /// <summary>In order. With <paramref name="every"/>, only the frames whose number it divides.</summary>
    public IEnumerable<Frame> Frames(FrameDetail detail = FrameDetail.Totals, int every = 1) => Query(
        detail switch
        {
            FrameDetail.Totals => "SELECT * FROM frames",
            FrameDetail.Radios => "SELECT frames.*, radios FROM frames CROSS JOIN packed_radios USING (frame)",
            _ => "SELECT frames.*, radios, links, rails FROM frames "
                + "CROSS JOIN packed_radios USING (frame) CROSS JOIN packed_links USING (frame)",
        } + " WHERE frames.frame % ?1 = 0 ORDER BY frames.frame",
        row => Checked(ReadFrame(row, detail)),
        every);

    public Round Round(int number) => Query(
        "SELECT time_s, links FROM packed_rounds WHERE round = ?1",
        row => Packing.Round(number, row.GetDouble(0), row.GetFieldValue<byte[]>(1)),
        number).First();

    public IEnumerable<FaultRecord> Faults() => Query(
        "SELECT * FROM faults ORDER BY rowid",
        row => new FaultRecord(
            row.GetInt32(0), row.GetDouble(1), row.GetString(2), row.GetString(3), row.GetString(4), row.GetBoolean(5)));

    public IEnumerable<Session> Sessions() => Query(
        "SELECT * FROM sessions ORDER BY session",
        row => new Session(
            DateTimeOffset.Parse(row.GetString(1), CultureInfo.InvariantCulture),
            row.GetString(2),
            row.GetInt32(3),
            Text(row, 4)));

    public void Dispose() => snapshot.Dispose();

    private static string? Text(SqliteDataReader row, int column) => row.IsDBNull(column) ? null : row.GetString(column);

    private static double Real(SqliteDataReader row, int column) => row.IsDBNull(column) ? double.NaN : row.GetDouble(column);

    private static Frame ReadFrame(SqliteDataReader row, FrameDetail detail) => new()
    {
        Number = row.GetInt32(0),
        Round = row.GetInt32(1),
        Repeat = row.GetInt32(2),
        Point = row.GetInt32(3),
        Scheme = row.GetString(4),
        Cause = Text(row, 5),
        Detail = Text(row, 6),
        TimeS = Real(row, 7),
        DwellS = Real(row, 8),
        ScheduledUsers = row.GetInt32(9),
        ActiveLinks = row.GetInt32(10),
        RatePlannedBps = Real(row, 11),
        RatePredictedBps = Real(row, 12),
        RateAchievedBps = Real(row, 13),
        PowerPlannedW = Real(row, 14),
        PowerPredictedW = Real(row, 15),
        PowerMeasuredW = Real(row, 16),
        PowerEmulatedW = Real(row, 17),
        PowerPredictedU95W = Real(row, 18),
        PowerMeasuredU95W = Real(row, 19),
        EePredictedU95BitPerJ = Real(row, 20),
        EeAchievedU95BitPerJ = Real(row, 21),
        SoundingS = Real(row, 22),
        SoundingJ = Real(row, 23),
        Radios = detail >= FrameDetail.Radios ? Packing.Radios(row.GetFieldValue<byte[]>(PackedColumn)) : [],
        Links = detail == FrameDetail.Everything ? Packing.Links(row.GetFieldValue<byte[]>(PackedColumn + 1)) : [],
        Rails = detail == FrameDetail.Everything ? Packing.Rails(row.GetFieldValue<byte[]>(PackedColumn + 2)) : [],
    };

    private Frame Checked(Frame frame) =>
        Manifest.Plan.Schemes.Contains(frame.Scheme) && (uint)frame.Point < Manifest.Plan.Points.Count
        && (frame.Radios.Count == 0 || frame.Radios.Count == Manifest.Radios.Count)
            ? frame
            : throw new InputException(
                $"The run in '{Folder.Path}' is damaged: frame {frame.Number} does not fit its run.json. Restore a copy.");

    private IEnumerable<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values)
    {
        using var rows = (snapshot.Database?.Query(sql, read, values) ?? []).GetEnumerator();
        while (MoveNext(rows))
        {
            yield return rows.Current;
        }
    }

    private bool MoveNext<T>(IEnumerator<T> rows)
    {
        try
        {
            return rows.MoveNext();
        }
        catch (Exception e) when (e is SqliteException or JsonException or InvalidOperationException or FormatException)
        {
            throw Snapshot.Unreadable(Folder.Database, e);
        }
    }
}
