using System.Buffers;
using System.Text;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Timing;

namespace Testbed.Hardware.FrontEnds;

/// <summary>
/// The device's end of the protocol: lines, their checks, the lock and the watchdog (sections 1 to 3). A new server is a device
/// at power-up. It is not thread-safe, and its host must call <see cref="CheckWatchdog"/> by <see cref="WatchdogDeadline"/>.
/// </summary>
internal sealed class FrontEndServer(IFrontEnd device, BenchClock clock)
{
    private readonly FrontEndCommands commands = new(device);
    private readonly LineBuffer lines = new(device.Capabilities.LineBytes);
    private bool locked;
    private TimeSpan fedAt;

    /// <summary>When the watchdog will run out, on the clock. Null while asleep.</summary>
    public TimeSpan? WatchdogDeadline => commands.Mode == RadioMode.Sleep ? null : fedAt + commands.WatchdogTime;

    public void CheckWatchdog()
    {
        if (clock.Now >= WatchdogDeadline)
        {
            commands.Trip();
        }
    }

    public void Receive(ReadOnlySpan<byte> bytes, IBufferWriter<byte> replies)
    {
        CheckWatchdog();
        while (lines.TryTake(ref bytes, out var line, out var tooLong))
        {
            if (CheckedLine.TryRead(line, CheckedLine.Request, out var tag, out var body))
            {
                var reply = AnswerChecked(Request.Parse(Encoding.ASCII.GetString(body)));
                CheckedLine.Write(replies, CheckedLine.Reply, tag, $"{(int)commands.Flags:X} {reply}");
            }
            else
            {
                Encoding.ASCII.GetBytes(
                    (tooLong ? RefusalException.ReplyFor(ErrorCode.Length) : AnswerBare(line)) + "\n", replies);
            }
        }
    }

    private string AnswerChecked(Request request)
    {
        locked = true;
        var reply = request is ("MODE", "TX" or "RX") && (commands.Flags & StatusFlags.StateLost) != 0
            ? RefusalException.ReplyFor(ErrorCode.State)
            : commands.Execute(request);
        fedAt = clock.Now;
        return reply;
    }

    private string AnswerBare(ReadOnlySpan<byte> line)
    {
        if (line[0] == CheckedLine.Request || line.Contains((byte)'#') || !CheckedLine.IsPrintable(line))
        {
            return RefusalException.ReplyFor(ErrorCode.Damaged);
        }

        var request = Request.Parse(Encoding.ASCII.GetString(line));
        locked &= request is not ("*RST", "");
        if (locked && request is not (("*IDN?" or "*STB?" or "SYST:CAP?", "") or ("MODE", "SLEEP")))
        {
            return RefusalException.ReplyFor(ErrorCode.Locked);
        }

        var reply = commands.Execute(request);
        if (!locked && !reply.StartsWith("ERR ", StringComparison.Ordinal))
        {
            fedAt = clock.Now;
        }

        return reply;
    }
}
