using System.Buffers;
using Testbed.Simulation.Faults;

namespace Testbed.Simulation.Ports;

/// <summary>
/// One direction of a serial line, with its faults. Bytes never overtake each other, so a late line holds up those behind it.
/// </summary>
internal sealed class Wire(FaultSource faults, Timeline time, bool isRequests, Action<ReadOnlySpan<byte>> deliver)
{
    private const int MostHeldBytes = 1 << 20;

    private readonly FaultKind dropped = isRequests ? FaultKind.DroppedRequest : FaultKind.DroppedReply;
    private readonly FaultKind garbled = isRequests ? FaultKind.GarbledRequest : FaultKind.GarbledReply;
    private readonly FaultKind duplicated = isRequests ? FaultKind.DuplicatedRequest : FaultKind.DuplicatedReply;
    private readonly FaultKind late = isRequests ? FaultKind.LateRequest : FaultKind.LateReply;
    private ArrayBufferWriter<byte>? held;

    public void Send(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var length = bytes.IndexOf((byte)'\n') is >= 0 and var end ? end + 1 : bytes.Length;
            if (length == 1)
            {
                // A bare line ending, or a key typed at a terminal.
                Pass(bytes[..1]);
            }
            else
            {
                SendLine(bytes[..length]);
            }

            bytes = bytes[length..];
        }
    }

    /// <summary>Loses what is on its way.</summary>
    public void Cut() => held = null;

    private void SendLine(ReadOnlySpan<byte> line)
    {
        if (faults.Strikes(dropped, line, out _))
        {
            return;
        }

        if (faults.Strikes(late, line, out var delay) && held is null)
        {
            var batch = held = new ArrayBufferWriter<byte>();
            time.At(time.Now + delay, () =>
            {
                if (held == batch)
                {
                    held = null;
                    deliver(batch.WrittenSpan);
                }
            });
        }

        Pass(faults.Strikes(garbled, line, out _) ? Garble(line, faults.Bytes) : line);
        if (faults.Strikes(duplicated, line, out _))
        {
            Pass(line);
        }
    }

    private void Pass(ReadOnlySpan<byte> bytes)
    {
        if (held is null)
        {
            deliver(bytes);
        }
        else if (held.WrittenCount < MostHeldBytes)
        {
            held.Write(bytes);
        }
    }

    /// <summary>A flipped bit, a lost byte, a stray line ending or a lost tail. The line's own ending is not spared.</summary>
    private static byte[] Garble(ReadOnlySpan<byte> line, RandomStream random)
    {
        var at = random.Below(line.Length);
        return random.Below(6) switch
        {
            0 => [.. line[..at], .. line[(at + 1)..]],
            1 => [.. line[..at], (byte)'\n', .. line[at..]],
            2 => [.. line[..at]],
            _ => [.. line[..at], (byte)(line[at] ^ (1 << random.Below(8))), .. line[(at + 1)..]],
        };
    }
}
