using System.Text;
using Testbed.Hardware.Radios;
using Testbed.Hardware.Timing;
using Testbed.Hardware.Transports;

namespace Testbed.Hardware.Conformance;

/// <summary>Lines exactly as they are sent and received, with none of the driver's retries or forgiveness.</summary>
internal sealed class Wire(IByteChannel channel, RadioConnection connection, BenchClock clock)
{
    private static readonly TimeSpan ReadSlice = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan GreetingInterval = TimeSpan.FromMilliseconds(500);

    private readonly byte[] incoming = new byte[4096];
    private readonly StringBuilder partial = new();
    private readonly Queue<string> lines = [];

    public CancellationToken Stop { get; set; }

    public bool SawCarriageReturn { get; set; }

    /// <summary>For messages: the last line heard, or else what has come of one.</summary>
    public string LastHeard { get => partial.Length > 0 ? partial.ToString() : field; private set; } = "";

    public TimeSpan TimeFor(int bytes) => connection.ByteTime * bytes;

    public static string Quote(string text)
    {
        var shown = text.Take(100).Select(c => c is >= ' ' and <= '~' ? $"{c}" : $"\\x{(int)c:X2}");
        return $"'{string.Concat(shown)}{(text.Length > 100 ? "..." : "")}'";
    }

    public void Write(string text) => channel.Write(Encoding.Latin1.GetBytes(text));

    /// <summary>The next line, or null if none ends in time.</summary>
    public string? ReadLine(TimeSpan patience)
    {
        var end = clock.Now + patience;
        for (var late = false; lines.Count == 0 && !late;)
        {
            Stop.ThrowIfCancellationRequested();

            // One more look after the time is up, since it may have been this process that was held up.
            var left = end - clock.Now;
            late = left <= TimeSpan.Zero;
            Take(incoming.AsSpan(0, channel.Read(incoming, late ? TimeSpan.Zero : left < ReadSlice ? left : ReadSlice)));
        }

        return lines.TryDequeue(out var line) ? LastHeard = line : null;
    }

    /// <summary>
    /// Gets in step past boot noise, half lines and late replies. Returns the capabilities, or null if they never come.
    /// </summary>
    public string? Greet(TimeSpan patience)
    {
        var end = clock.Now + patience;
        do
        {
            Write("\nSYST:CAP?\n");
            var capabilities = SkipTo(line => line.Contains("protocol=", StringComparison.OrdinalIgnoreCase), GreetingInterval);
            if (capabilities is not null)
            {
                // Earlier greetings may be answered yet. This reply looks like none of theirs, and comes after them all.
                Write("*STB?\n");
                SkipTo(line => line.Length > 0 && line.All(char.IsAsciiDigit), patience);
                return capabilities;
            }
        }
        while (clock.Now < end);

        return null;
    }

    public string? SkipTo(Func<string, bool> wanted, TimeSpan patience)
    {
        var end = clock.Now + patience;
        while (ReadLine(end - clock.Now) is { } line)
        {
            if (wanted(line))
            {
                return line;
            }

            if (clock.Now > end && lines.Count == 0)
            {
                break;
            }
        }

        return null;
    }

    private void Take(ReadOnlySpan<byte> bytes)
    {
        foreach (var next in bytes)
        {
            if (next == '\n')
            {
                lines.Enqueue(partial.ToString());
                partial.Clear();
            }
            else if (next == '\r')
            {
                SawCarriageReturn = true;
            }
            else if (partial.Length < ProtocolClient.LongestReply)
            {
                partial.Append((char)next);
            }
        }
    }
}
