using Testbed.Hardware.Timing;
using Testbed.Soapy.Dsp;
using Testbed.Soapy.Native;

namespace Testbed.Soapy.Streaming;

/// <summary>Feeds a transmitter with tones, or with zeros, and knows when a change has reached the antenna.</summary>
/// <param name="mute">Takes the gain to its minimum.</param>
internal sealed class TransmitPump(
    SoapyStream stream, ToneSynthesiser synthesiser, double rateHz,
    long queueSamples, BenchClock clock, Action mute, bool endsBurst)
    : Pump(stream, rateHz, queueSamples, clock)
{
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(2);

    private volatile Signal wanted = new(null, 0);
    private volatile Signal? onAir;
    private volatile bool interrupted;
    private Signal? queued;
    private long queuedAt;

    /// <summary>Whether tones are on the air, or on their way.</summary>
    public bool IsSending => wanted.Chord is not null || onAir?.Chord is not null;

    /// <summary>Whether the tones have had a gap since they reached the air.</summary>
    public bool Interrupted => onAir?.Chord is not null && (SinceLastTransfer > Lag || interrupted);

    /// <summary>Returns once the last of the earlier samples has left the radio.</summary>
    /// <param name="chord">Null for silence.</param>
    public void Play(Chord? chord, double rms)
    {
        var signal = wanted = new Signal(chord, rms);
        for (var start = Clock.Now; onAir != signal; Thread.Sleep(1))
        {
            if (IsStopping || Clock.Now - start > Lag + Slack)
            {
                throw Failure ?? new DriverException($"it stopped taking samples");
            }
        }
    }

    protected override void Step()
    {
        var signal = wanted;
        if (signal != queued)
        {
            (queued, queuedAt) = (signal, Pace.Samples);
        }

        if (signal.Chord is null)
        {
            Array.Clear(Buffer);
        }
        else
        {
            synthesiser.Fill(signal.Chord, signal.Rms, Buffer);
        }

        for (var rest = Buffer.AsSpan(); !rest.IsEmpty && !IsStopping;)
        {
            var taken = Stream.Write(rest);
            if (Count(taken) | (Stream.TakeUnderflow() && Count(null)))
            {
                interrupted = true;
            }

            if (taken is > 0 and var count)
            {
                MarkTransfer();
                rest = rest[(2 * count)..];
            }
        }

        // Once a queue's worth has gone in after a sample, that sample has come out.
        if (onAir != signal && Pace.Samples > queuedAt + Pace.QueueSamples)
        {
            interrupted = false;
            onAir = signal;
        }
    }

    protected override void BeforeClosing() => SwitchOff.TryAll(mute, EndBurst);

    private void EndBurst()
    {
        if (endsBurst)
        {
            Array.Clear(Buffer);
            for (var tries = 0; tries < 5 && Stream.Write(Buffer.AsSpan(0, 2), endBurst: true) is not > 0; tries++)
            {
                // The queue is full until the radio has sent some more.
            }
        }
    }

    private sealed class Signal(Chord? chord, double rms)
    {
        public Chord? Chord => chord;

        public double Rms => rms;
    }
}
