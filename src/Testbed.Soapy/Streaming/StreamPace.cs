namespace Testbed.Soapy.Streaming;

/// <summary>Compares a stream's count of samples with the clock, which shows the losses that a driver does not report.</summary>
/// <param name="queueSamples">The most that the driver and the radio are thought to hold.</param>
internal sealed class StreamPace(double rateHz, long queueSamples, TimeSpan start)
{
    /// <summary>More than the radio's clock and the host's can differ by.</summary>
    private const double Drift = 2e-4;

    private double behind;
    private TimeSpan last;

    public long Samples { get; private set; }

    /// <summary>The queue's size, raised if a transmitter has shown that it takes more ahead of time.</summary>
    public long QueueSamples { get; private set; } = queueSamples;

    /// <summary>Counts a transfer. True if the stream had fallen further behind than any queue can cover.</summary>
    public bool Advance(int samples, TimeSpan now)
    {
        var due = behind + ((now - last).TotalSeconds * rateHz * (1 - Drift));
        var lost = Samples > 0 && due - samples > QueueSamples;
        (behind, last) = (lost || Samples == 0 ? 0 : Math.Max(0, due - samples), now);
        Samples += samples;
        QueueSamples = Math.Max(QueueSamples, Samples - (long)((now - start).TotalSeconds * rateHz * (1 + Drift)));
        return lost;
    }

    /// <summary>After a loss that the driver has reported, so that it is not counted again.</summary>
    public void Forgive(TimeSpan now) => (behind, last) = (0, now);
}
