using System.Text.Json;
using Testbed.Files;

namespace Testbed.Benches.Transcripts;

/// <summary>One opening of a device, or one write to it, with all that followed before the next.</summary>
internal sealed class RecordedStep(int line, TranscriptEntry start)
{
    public int Line { get; } = line;

    public TranscriptEntry Start { get; } = start;

    public string Received { get; private set; } = "";

    public string? Failure { get; private set; }

    public double EndS { get; private set; } = start.TimeS;

    public void Add(TranscriptEntry entry)
    {
        EndS = entry.TimeS;
        if (entry.Event == WireEvent.Failed)
        {
            Failure = entry.Data;
        }
        else
        {
            Received += entry.Data;
        }
    }
}

/// <summary>A transcript, read for a replay.</summary>
internal sealed record Transcript(string Path, TranscriptHeader Header, Dictionary<string, Queue<RecordedStep>> Steps)
{
    public const int MostBytes = 500 * TextFile.Megabyte;

    public static Transcript Load(string path)
    {
        var text = TextFile.Read(path, MostBytes);
        var (steps, latest) = (new Dictionary<string, Queue<RecordedStep>>(), new Dictionary<string, RecordedStep>());
        TranscriptHeader? header = null;
        var number = 0;

        // A crash may have cut the last line short.
        foreach (var line in text.AsSpan(0, text.LastIndexOf('\n') + 1).EnumerateLines())
        {
            number++;
            if (line.IsWhiteSpace())
            {
                continue;
            }

            if (header is null)
            {
                header = Parse<TranscriptHeader>(line, path, number);
                if (header.FormatVersion > TranscriptHeader.NewestVersion)
                {
                    throw InputException.At(
                        path, number,
                        $"this transcript is of version {header.FormatVersion}, which is newer than this Testbed. "
                        + "Update Testbed.");
                }

                continue;
            }

            var entry = Parse<TranscriptEntry>(line, path, number);
            if (entry.TimeS is not (>= 0 and < 1e9))
            {
                throw InputException.At(path, number, "time_s is out of range. Use the file as --transcript wrote it.");
            }

            if (entry.Event is WireEvent.Open or WireEvent.Sent)
            {
                steps.TryAdd(entry.Device, []);
                steps[entry.Device].Enqueue(latest[entry.Device] = new RecordedStep(number, entry));
            }
            else if (latest.TryGetValue(entry.Device, out var step))
            {
                step.Add(entry);
            }
        }

        return new Transcript(
            path, header ?? throw InputException.At(path, 1, "this is not a transcript. Make one with --transcript."), steps);
    }

    private static T Parse<T>(ReadOnlySpan<char> line, string path, int number)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(line, TranscriptEntry.Json) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw InputException.At(path, number, "this is not a line of a transcript. Use the file as --transcript wrote it.");
        }
    }
}
