using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Testbed.Hardware.Transports;

/// <summary>A Linux serial port, read directly. System.IO.Ports polls in 1 ms steps, which is most of a round trip.</summary>
internal sealed class TerminalChannel : IByteChannel
{
    private const int WritePatienceMs = 500;
    private const int ExclusiveAtOnce = 2 | 4;

    private TerminalChannel(SafeFileHandle handle) => Handle = handle;

    public SafeFileHandle Handle { get; }

    /// <summary>Opens a port as raw 8N1 with no flow control, and drops whatever it had buffered.</summary>
    /// <param name="exclusive">Also takes the advisory lock that pyserial and picocom honour.</param>
    public static TerminalChannel Open(string path, int baud, bool exclusive = false)
    {
        var descriptor = Libc.Open(path, Libc.OpenFlags);
        if (descriptor < 0)
        {
            throw new IOException(Marshal.GetLastPInvokeError() switch
            {
                Libc.NoEntry => SerialAdvice.Missing(path),
                Libc.AccessDenied => SerialAdvice.Forbidden(path),
                Libc.Busy => SerialAdvice.Busy(path),
                _ => $"{path} cannot be opened: {Marshal.GetLastPInvokeErrorMessage()}",
            });
        }

        var channel = new TerminalChannel(new SafeFileHandle(descriptor, ownsHandle: true));
        if (exclusive && Libc.Lock(channel.Handle, ExclusiveAtOnce) != 0 && Marshal.GetLastPInvokeError() == Libc.WouldBlock)
        {
            channel.Handle.Dispose();
            throw new IOException(SerialAdvice.Busy(path));
        }

        if (channel.Configure(baud) is { } problem)
        {
            channel.Dispose();
            throw new IOException($"{path} {problem}");
        }

        return channel;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var count = Libc.Write(Handle, bytes, bytes.Length);
            if (count >= 0)
            {
                bytes = bytes[(int)count..];
            }
            else if (!MayTryAgain() || Poll(Libc.PollOut, WritePatienceMs) == 0)
            {
                throw new IOException("the port takes no more bytes");
            }
        }
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        if (Poll(Libc.PollIn, (int)Math.Ceiling(Math.Max(0, wait.TotalMilliseconds))) <= 0)
        {
            return 0;
        }

        // A port that is ready and has nothing has been unplugged.
        var count = Libc.Read(Handle, buffer, buffer.Length);
        return count > 0 ? (int)count : count < 0 && MayTryAgain() ? 0 : throw new IOException("the port has gone away");
    }

    public void Dispose()
    {
        // Closing waits up to 30 s for output that a hung device will never take.
        if (!Handle.IsClosed)
        {
            _ = Libc.Flush(Handle, queues: 1);
        }

        Handle.Dispose();
    }

    private static bool MayTryAgain() => Marshal.GetLastPInvokeError() is Libc.WouldBlock or Libc.Interrupted;

    private int Poll(short events, int timeoutMs)
    {
        var request = new Libc.PollRequest((int)Handle.DangerousGetHandle(), events);
        return Libc.Poll(ref request, 1, timeoutMs);
    }

    private string? Configure(int baud)
    {
        const uint SoftwareFlow = 0x1000, TwoStopBits = 0x40, Receive = 0x80, NoModem = 0x800, HardwareFlow = 0x80000000;
        Span<uint> termios = stackalloc uint[64];
        if (Libc.GetAttributes(Handle, termios) != 0)
        {
            return "is not a serial port. Correct the port";
        }

        Libc.MakeRaw(termios);
        termios[0] &= ~SoftwareFlow;
        termios[2] = (termios[2] | Receive | NoModem) & ~(TwoStopBits | HardwareFlow);
        if (Libc.SetSpeed(termios, (uint)baud) != 0 || Libc.SetAttributes(Handle, when: 0, termios) != 0)
        {
            return $"cannot run at {baud} baud. Use a standard rate, or set serial_driver: portable";
        }

        _ = Libc.Flush(Handle, queues: 0);
        return null;
    }
}
