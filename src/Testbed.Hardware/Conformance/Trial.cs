using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Timing;

namespace Testbed.Hardware.Conformance;

/// <summary>What a check talks through. This part sends requests and holds the replies to what was expected.</summary>
internal sealed partial class Trial(
    Wire wire, BenchClock clock, Capabilities limits, FrequencyPlan plan, ConformanceOptions options)
{
    // Far beyond 1.7, which has a check of its own: a busy host must not fail the other clauses.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private ushort tag = 0x0A9F;
    private TimeSpan? lastSentAt;

    public Wire Wire => wire;

    public Capabilities Limits => limits;

    public FrequencyPlan Plan => plan;

    public ConformanceOptions Options => options;

    public TimeSpan Now => clock.Now;

    public TimeSpan Busy => TimeSpan.FromMilliseconds(limits.BusyMs);

    /// <summary>From the last checked reply, without flag 8, which a check has no way to cause or prevent.</summary>
    public StatusFlags Flags { get; private set; }

    /// <summary>The watchdog's time, while a check relies on feeding it.</summary>
    public TimeSpan? FeedWithin { get; set; }

    /// <summary>Two requests may have been so far apart that the watchdog was right to run out.</summary>
    public bool FedTooLate { get; private set; }

    public static string Wrap(string request, ushort tag)
    {
        var line = new ArrayBufferWriter<byte>();
        CheckedLine.Write(line, CheckedLine.Request, tag, request);
        return Encoding.ASCII.GetString(line.WrittenSpan[..^1]);
    }

    public static bool IsError(string reply, ErrorCode code) =>
        $"ERR {(int)code},{code.ToString().ToUpperInvariant()}" is var start && !reply.Contains('#')
        && (reply == start || reply.StartsWith(start + ",", StringComparison.Ordinal));

    public static void Require([DoesNotReturnIf(false)] bool holds, string otherwise) =>
        EndUnless(holds, CheckOutcome.Failed, otherwise);

    public static void SkipUnless([DoesNotReturnIf(false)] bool applies, string reason) =>
        EndUnless(applies, CheckOutcome.Skipped, reason);

    public static void EndUnless([DoesNotReturnIf(false)] bool holds, CheckOutcome outcome, string message)
    {
        if (!holds)
        {
            throw new CheckEndedException(outcome, message);
        }
    }

    public string Wrap(string request) => Wrap(request, ++tag);

    public void Wait(int milliseconds) => clock.Sleep(TimeSpan.FromMilliseconds(milliseconds), wire.Stop);

    public void Send(string text) => wire.Write(options.AllowTransmit || !OrderToTransmit().IsMatch(text)
        ? text
        : throw new InvalidOperationException($"A check tried to send {Wire.Quote(text)} without leave to transmit."));

    public string Receive(string request) => wire.ReadLine(Patience + Busy + wire.TimeFor(request.Length + limits.LineBytes))
        ?? throw new CheckEndedException(CheckOutcome.Failed, $"{Wire.Quote(request)} got no reply.");

    public string Bare(string line)
    {
        var sentAt = Now;
        Send(line + "\n");
        var reply = Receive(line);
        FedTooLate |= Now - lastSentAt >= FeedWithin;
        lastSentAt = sentAt;
        return reply;
    }

    /// <summary>Sends a checked request, and returns what is inside its reply.</summary>
    public string Ask(string request)
    {
        var line = Wrap(request);
        return Unwrap(line, Bare(line));
    }

    public string Unwrap(string line, string reply)
    {
        Require(
            CheckedLine.TryRead(Encoding.Latin1.GetBytes(reply), CheckedLine.Reply, out _, out var body)
                && reply[1..5] == line[1..5] && body is [var digit, (byte)' ', ..] && char.IsAsciiHexDigitUpper((char)digit),
            $"{Wire.Quote(line)} got {Wire.Quote(reply)}, which is not a checked reply with its tag, flags and the right CRC.");
        Flags = (StatusFlags)int.Parse(reply[6..7], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture)
            & (StatusFlags.StateLost | StatusFlags.Radiating);
        return Encoding.ASCII.GetString(body[2..]);
    }

    public void Expect(string request, string expected = "OK") => Compare(request, Ask(request), expected);

    public void ExpectBare(string line, string expected = "OK") => Compare(line, Bare(line), expected);

    public void Refused(string request, params ErrorCode[] codes) => Compare(request, Ask(request), codes);

    public void RefusedBare(string line, params ErrorCode[] codes) => Compare(line, Bare(line), codes);

    public void ExpectFlags(StatusFlags expected, string when) =>
        Require(Flags == expected, $"the flags were {(int)Flags}, not {(int)expected}, {when}.");

    private static void Compare(string request, string reply, string expected) =>
        Require(reply == expected, $"{Wire.Quote(request)} got {Wire.Quote(reply)}, not {Wire.Quote(expected)}.");

    private static void Compare(string request, string reply, ErrorCode[] codes) => Require(
        Array.Exists(codes, code => IsError(reply, code)),
        $"{Wire.Quote(request)} got {Wire.Quote(reply)}, not 'ERR {(int)codes[0]},{codes[0].ToString().ToUpperInvariant()}'.");

    [GeneratedRegex(@"MODE\s*T|TX:POW(?!\?)", RegexOptions.IgnoreCase)]
    private static partial Regex OrderToTransmit();
}
