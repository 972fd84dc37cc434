using System.Buffers;
using Testbed.Hardware.Timing;

namespace Testbed.Hardware.Transports;

/// <summary>A channel to a device in this process, which answers at once.</summary>
internal sealed class MemoryChannel(BenchClock clock, Action<ReadOnlySpan<byte>, IBufferWriter<byte>> device) : IByteChannel
{
    private readonly ArrayBufferWriter<byte> replies = new();
    private int taken;

    public void Write(ReadOnlySpan<byte> bytes) => device(bytes, replies);

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        var count = Math.Min(buffer.Length, replies.WrittenCount - taken);
        replies.WrittenSpan.Slice(taken, count).CopyTo(buffer);
        taken += count;
        if (taken == replies.WrittenCount)
        {
            replies.ResetWrittenCount();
            taken = 0;
        }

        if (count == 0)
        {
            clock.Sleep(wait);
        }

        return count;
    }

    public void Dispose()
    {
    }
}
