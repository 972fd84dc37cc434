using Testbed.Hardware.Timing;
using Testbed.Soapy.Native;

namespace Testbed.Soapy.Streaming;

/// <summary>
/// The thread that keeps a stream going. It closes the stream itself, so asking it to stop is enough to silence the radio.
/// </summary>
internal abstract class Pump(SoapyStream stream, double rateHz, long queueSamples, BenchClock clock)
{
    private static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(1);

    private Thread? thread;
    private volatile bool stopping;
    private volatile Exception? failure;
    private long movedAtTicks = clock.Now.Ticks;

    /// <summary>Why the stream has ended unasked, or could not be closed.</summary>
    public Exception? Failure => failure;

    public bool IsStopping => stopping;

    /// <summary>The longest that a sample takes between here and the antenna.</summary>
    public TimeSpan Lag => TimeSpan.FromSeconds(Pace.QueueSamples / rateHz);

    protected SoapyStream Stream => stream;

    protected BenchClock Clock => clock;

    protected StreamPace Pace { get; } = new(rateHz, queueSamples, clock.Now);

    /// <summary>About 2 ms of samples, I and Q in turn.</summary>
    protected float[] Buffer { get; } = new float[2 * (int)Math.Clamp(rateHz / 500, 256, 16_384)];

    protected TimeSpan SinceLastTransfer => clock.Now - TimeSpan.FromTicks(Volatile.Read(ref movedAtTicks));

    public void Start()
    {
        thread = new Thread(() =>
        {
            Try(() =>
            {
                while (!stopping)
                {
                    Step();
                }
            });
            stopping = true;
            Try(BeforeClosing);
            Try(stream.Dispose);
        })
        { IsBackground = true };
        thread.Start();
    }

    /// <summary>Asks the thread to stop. False if it has not done so in time.</summary>
    public bool Stop(TimeSpan patience)
    {
        stopping = true;
        return thread!.Join(patience);
    }

    /// <summary>Stops the thread, and throws unless the stream ran without a failure and is now closed.</summary>
    public void Finish()
    {
        if (!Stop(LongestStop))
        {
            throw new DriverException($"its driver does not let go of the stream");
        }

        if (failure is not null)
        {
            throw failure;
        }
    }

    protected abstract void Step();

    protected virtual void BeforeClosing()
    {
    }

    /// <summary>
    /// Counts a transfer, null being a loss that the driver reported. True if samples were lost, reported or not.
    /// </summary>
    protected bool Count(int? samples)
    {
        if (samples is not > 0 && SinceLastTransfer > LongestStall + Lag)
        {
            throw new DriverException($"its stream has stalled. Check its cable and its power");
        }

        if (samples is not { } count)
        {
            Pace.Forgive(clock.Now);
            return true;
        }

        if (count == 0)
        {
            // A driver that ignores the time-out must not make this thread spin.
            Thread.Sleep(1);
            return false;
        }

        return Pace.Advance(count, clock.Now);
    }

    protected void MarkTransfer() => Volatile.Write(ref movedAtTicks, clock.Now.Ticks);

    private void Try(Action step)
    {
        try
        {
            step();
        }
        catch (Exception e)
        {
            // An exception that left this thread would end the process with the radio on.
            failure ??= e;
        }
    }
}
