using System.Buffers;
using System.Globalization;
using System.Text;
using Polly;
using Polly.Retry;
using Polly.Timeout;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Timing;
using Testbed.Hardware.Transports;

namespace Testbed.Hardware.Radios;

/// <summary>The controller's end of a checked exchange: only a reply with the right tag and CRC counts (protocol 2.5).</summary>
internal sealed class ProtocolClient : IDisposable
{
    public const int LongestReply = 20_000;

    // The last try starts before the watchdog's 800 ms are up, so that a retry that succeeds has disturbed nothing.
    private static readonly int[] PatienceMs = [120, 120, 200, 560];
    private static readonly TimeSpan ReadSlice = TimeSpan.FromMilliseconds(20);

    private readonly string name;
    private readonly RadioConnection connection;
    private readonly ResiliencePipeline pipeline;
    private readonly Lock gate = new();
    private readonly LineBuffer lines = new(LongestReply);
    private readonly ArrayBufferWriter<byte> outgoing = new();
    private readonly byte[] incoming = new byte[4096];
    private IByteChannel? channel;
    private TimeSpan extraPatience;
    private int tries;
    private ushort tag;

    public ProtocolClient(string name, RadioConnection connection, BenchClock clock)
    {
        (this.name, this.connection) = (name, connection);

        // Replies to an earlier controller may still be on their way, and must not meet their tags again.
        tag = clock.IsVirtual ? default : (ushort)clock.GetUtcNow().UtcTicks;
        pipeline = new ResiliencePipelineBuilder { TimeProvider = clock }
            .AddRetry(new RetryStrategyOptions
            {
                ShouldHandle = attempt => ValueTask.FromResult(attempt.Outcome.Exception is TimeoutRejectedException),
                MaxRetryAttempts = PatienceMs.Length - 1,
                Delay = TimeSpan.Zero,
            })
            .AddTimeout(new TimeoutStrategyOptions
            {
                TimeoutGenerator = _ => ValueTask.FromResult(TimeSpan.FromMilliseconds(PatienceMs[tries++]) + extraPatience),
            })
            .Build();
    }

    /// <summary>Called with the request and the number of tries, when one needed more than one.</summary>
    public Action<string, int>? Retried { get; set; }

    public bool IsOpen => channel is not null;

    public void Open()
    {
        lock (gate)
        {
            Dispose();
            try
            {
                channel = connection.Open();
                lines.Clear();
            }
            catch (IOException e)
            {
                throw Lost(e.Message, e);
            }
        }
    }

    /// <param name="replyBytes">About how long the reply is, for its time on the wire.</param>
    /// <param name="busy">How much longer than usual the front-end may take.</param>
    /// <exception cref="DisturbanceException">No try was answered, or the device is gone.</exception>
    public Reply Exchange(string request, int replyBytes, TimeSpan busy, CancellationToken stop)
    {
        const int WrapperBytes = 34;
        lock (gate)
        {
            (tries, extraPatience) = (0, busy + (connection.ByteTime * (request.Length + replyBytes + WrapperBytes)));
            try
            {
                var reply = pipeline.Execute(
                    static (state, timeout) => state.Client.Try(state.Request, timeout), (Client: this, Request: request), stop);
                if (tries > 1)
                {
                    Retried?.Invoke(request, tries);
                }

                return reply;
            }
            catch (TimeoutRejectedException e)
            {
                throw Lost($"no answer on {connection.Description}. Check its power, cable, baud rate and firmware", e);
            }
            catch (IOException e)
            {
                Dispose();
                throw Lost($"lost {connection.Description}: {e.Message}", e);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            channel?.Dispose();
            channel = null;
        }
    }

    private DisturbanceException Lost(string message, Exception cause) =>
        new(name, Disturbance.ConnectionLost, message + ".", cause);

    private Reply Try(string request, CancellationToken timeout)
    {
        var open = channel ?? throw new IOException("it is not connected");
        outgoing.ResetWrittenCount();
        if (tries > 1)
        {
            // Ends whatever part of a line the front-end is holding.
            outgoing.Write("\n"u8);
        }

        CheckedLine.Write(outgoing, CheckedLine.Request, ++tag, request);
        open.Write(outgoing.WrittenSpan);
        while (true)
        {
            ReadOnlySpan<byte> bytes = incoming.AsSpan(0, open.Read(incoming, ReadSlice));
            while (lines.TryTake(ref bytes, out var line, out _))
            {
                if (CheckedLine.TryRead(line, CheckedLine.Reply, out var replyTag, out var body) && replyTag == tag
                    && body is [_, (byte)' ', ..] && int.TryParse(body[..1], NumberStyles.AllowHexSpecifier, null, out var flags))
                {
                    return new Reply((StatusFlags)flags, Encoding.ASCII.GetString(body[2..]));
                }
            }

            timeout.ThrowIfCancellationRequested();
        }
    }
}
