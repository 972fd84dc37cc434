using System.Text;
using System.Text.Json;
using Testbed.Calibration.Format;
using Testbed.Files;

namespace Testbed.Calibration.Sweeping;

/// <summary>An unfinished sweep on disk: a header, and then a line of JSON for each visit.</summary>
internal sealed class Journal : IDisposable
{
    private const int Version = 1;

    // After this long the room, and so the radios, may be another.
    private static readonly TimeSpan LongestBreak = TimeSpan.FromHours(24);

    private readonly string path;
    private readonly FileStream stream;
    private readonly List<Visit> visits = [];

    /// <summary>Opens the file. A sweep in it that is of another bench, or too old, is moved aside.</summary>
    /// <param name="bench">Differs between any two benches whose points must not be mixed.</param>
    public Journal(string path, string bench, int seed, DateTimeOffset now)
    {
        AtomicFile.RefuseUnwritable(path, overwrite: true);
        this.path = path;
        stream = Guard(() => new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0));
        try
        {
            Seed = Guard(() => Resume(bench, now) ?? Begin(new Header(Version, bench, seed, now)));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The seed that the sweep began with.</summary>
    public int Seed { get; }

    /// <summary>The visits that were in the file.</summary>
    public IReadOnlyList<Visit> Visits => visits;

    /// <summary>Where the file's earlier content went, if it could not be carried on.</summary>
    public string? MovedTo { get; private set; }

    public void Append(Visit visit) => Guard(() => WriteLine(visit));

    public void Dispose() => stream.Dispose();

    private static T? Parse<T>(ReadOnlySpan<byte> line)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(line, StoredJson.Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private int? Resume(string bench, DateTimeOffset now)
    {
        var bytes = new byte[Math.Min(stream.Length, 4L * StoredJson.MostBytes)];
        stream.ReadExactly(bytes);
        var end = 0;
        T? Next<T>()
            where T : class
        {
            // A kill or a full disk can tear the last line.
            var length = bytes.AsSpan(end).IndexOf((byte)'\n') + 1;
            var value = Parse<T>(bytes.AsSpan(end, length));
            end += value is null ? 0 : length;
            return value;
        }

        if (Next<Header>() is not { FormatVersion: Version } header
            || header.Bench != bench || now - header.StartedAt > LongestBreak)
        {
            return null;
        }

        while (Next<Visit>() is { } visit)
        {
            visits.Add(visit);
        }

        stream.SetLength(end);
        stream.Position = end;
        return header.Seed;
    }

    private int Begin(Header header)
    {
        if (stream.Length > 0)
        {
            stream.Position = 0;
            MovedTo = StoredJson.KeepOld(path, stream);
            stream.SetLength(0);
        }

        WriteLine(header);
        return header.Seed;
    }

    private bool WriteLine<T>(T value)
    {
        stream.Write(Encoding.UTF8.GetBytes(JsonSerializer.Serialize(value, StoredJson.Options) + "\n"));
        return true;
    }

    private T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path} cannot be written: {e.Message} Mend that and calibrate again: any points so far are kept.", e);
        }
    }

    private sealed record Header(int FormatVersion, string Bench, int Seed, DateTimeOffset StartedAt);
}
