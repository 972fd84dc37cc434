using Testbed.Hardware.Timing;
using Testbed.Soapy.Native;

namespace Testbed.Soapy.Streaming;

/// <summary>
/// Reads a receiver all the time, so that its queue stays short, and hands a measurement only samples from after its request.
/// </summary>
internal sealed class ReceivePump(SoapyStream stream, double rateHz, long queueSamples, BenchClock clock)
    : Pump(stream, rateHz, queueSamples, clock)
{
    private volatile Listening? wanted;
    private Listening? current;
    private long freshFromSample;
    private TimeSpan freshFromTime;

    /// <summary>Takes the place of any earlier measurement.</summary>
    public void Begin(Listening? listening) => wanted = listening;

    protected override void Step()
    {
        if (wanted is var listening && listening != current)
        {
            // Whatever was queued at the request has been read once both a queue's worth of samples and of time have passed.
            // The time covers a driver that holds more than was thought, since a backlog is read much faster than it was made.
            (current, freshFromSample, freshFromTime) = (listening, Pace.Samples + Pace.QueueSamples, Clock.Now + Lag);
        }

        var fresh = Pace.Samples >= freshFromSample && Clock.Now >= freshFromTime;
        var count = Stream.Read(Buffer);
        if (Count(count))
        {
            current?.Lose();

            // The gap may lie behind samples that are still queued.
            freshFromSample = Pace.Samples + Pace.QueueSamples;
        }
        else if (fresh && count > 0)
        {
            current?.Add(Buffer.AsSpan(0, 2 * count.Value));
        }

        if (count > 0)
        {
            MarkTransfer();
        }
    }
}
