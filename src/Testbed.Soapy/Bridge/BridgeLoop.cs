using System.Buffers;
using System.Collections.Concurrent;
using Testbed.Hardware.FrontEnds;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Timing;
using Testbed.Soapy.Native;

namespace Testbed.Soapy.Bridge;

/// <summary>Serves the protocol until input ends. On every way out, the radio is put to sleep first.</summary>
internal sealed class BridgeLoop(SdrFrontEnd radio, Stream input, Stream output, BenchClock clock)
{
    private const int MostChunks = 64;

    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan RequestSlack = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan PatienceAsleep = TimeSpan.FromSeconds(15);

    private readonly FrontEndServer server = new(radio, clock);
    private readonly ArrayBufferWriter<byte> replies = new();
    private readonly Lock gate = new();
    private (TimeSpan? Deadline, TimeSpan? BusySince) state;

    /// <exception cref="DriverException">The radio failed.</exception>
    public void Run(CancellationToken stop)
    {
        var chunks = new BlockingCollection<byte[]>(MostChunks);
        Sentry.Spawn(() => ReadInto(chunks));
        using (new Sentry(() => stop.IsCancellationRequested ? TimeSpan.Zero : Due(), radio.Silence, clock))
        {
            try
            {
                while (!chunks.IsCompleted && IsSound())
                {
                    var waitMs = Math.Clamp(
                        (server.WatchdogDeadline - clock.Now ?? Glance).TotalMilliseconds, 0, Glance.TotalMilliseconds);
                    Serve(chunks.TryTake(out var chunk, (int)Math.Ceiling(waitMs), stop) ? chunk : []);
                }
            }
            catch (IOException)
            {
                // Whoever was reading the replies has gone, which is the same as the end of input.
            }
            finally
            {
                Publish(clock.Now);
                radio.SetMode(RadioMode.Sleep);
            }
        }

        stop.ThrowIfCancellationRequested();
        if (radio.Failure is { } failure)
        {
            throw failure;
        }
    }

    private bool IsSound()
    {
        server.CheckWatchdog();
        return radio.Failure is null && radio.IsCutOff
            ? throw new DriverException($"a request outlasted the watchdog, and it was cut off")
            : radio.Failure is null;
    }

    private void Serve(ReadOnlySpan<byte> bytes)
    {
        do
        {
            // A line at a time, so that the sentry times each request alone.
            var length = bytes.IndexOfAny((byte)'\r', (byte)'\n') is >= 0 and var end ? end + 1 : bytes.Length;
            Publish(length > 0 ? clock.Now : null);
            replies.ResetWrittenCount();
            server.Receive(bytes[..length], replies);
            Publish(null);
            bytes = bytes[length..];

            // After a failure, only a refusal may go out. Any other reply would vouch for a state that may not hold.
            if (IsSound() || replies.WrittenSpan.IndexOf("ERR "u8) >= 0)
            {
                output.Write(replies.WrittenSpan);
            }
        }
        while (!bytes.IsEmpty && IsSound());
    }

    private void Publish(TimeSpan? busySince)
    {
        lock (gate)
        {
            state = (server.WatchdogDeadline, busySince);
        }
    }

    /// <summary>The watchdog's deadline, or later if a request that came in time needs longer.</summary>
    private TimeSpan? Due()
    {
        lock (gate)
        {
            var needed = radio.TimeToChange + RequestSlack ?? TimeSpan.FromMilliseconds(radio.Capabilities.BusyMs);
            return state switch
            {
                (null, var since) => since + PatienceAsleep,
                (var deadline, var since) => since + needed > deadline ? since + needed : deadline,
            };
        }
    }

    private void ReadInto(BlockingCollection<byte[]> chunks)
    {
        try
        {
            var buffer = new byte[16_384];
            for (int count; (count = input.Read(buffer)) > 0;)
            {
                chunks.Add(buffer[..count]);
            }
        }
        catch (IOException)
        {
            // A terminal that has hung up.
        }

        chunks.CompleteAdding();
    }
}
