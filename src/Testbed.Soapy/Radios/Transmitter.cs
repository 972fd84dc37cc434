using Testbed.Hardware.Protocol;
using Testbed.Hardware.Timing;
using Testbed.Soapy.Dsp;
using Testbed.Soapy.Native;
using Testbed.Soapy.Streaming;

namespace Testbed.Soapy.Radios;

/// <summary>A radio as a user. Asleep, it stays open and tuned, with its stream closed and its gain at the minimum.</summary>
internal sealed class Transmitter(SoapyChannel channel, OutputStage output, Tuner tuner, RadioFamily family, BenchClock clock)
{
    private static readonly TimeSpan UsualStop = TimeSpan.FromMilliseconds(30);

    private readonly Lock sleeping = new();
    private (Baseband Baseband, ToneSynthesiser Synthesiser)? tuned;
    private (double AskedDb, double FoundDb)? gain;
    private volatile TransmitPump? pump;

    public OutputStage Output => output;

    /// <summary>Null while asleep.</summary>
    public TransmitPump? Pump => pump;

    public void Tune(FrequencyPlan plan, int trimHz)
    {
        var baseband = tuner.Tune(channel, plan, trimHz);
        if (tuned?.Baseband != baseband)
        {
            // A first use compiles the code, which must not happen while the radio waits for samples.
            var synthesiser = new ToneSynthesiser(baseband);
            synthesiser.Fill(synthesiser.Compose([1, .. new double[plan.Links - 1]]), 0, new float[2]);
            tuned = (baseband, synthesiser);
        }
    }

    public void Wake(FrequencyPlan plan, int trimHz)
    {
        Tune(plan, trimHz);
        var (baseband, synthesiser) = tuned!.Value;

        // Some radios keep a gain table for each band, so tuning can move the gain.
        output.Mute();
        output.Connect();
        gain = null;
        var started = new TransmitPump(
            tuner.StartStream(channel), synthesiser, baseband.RateHz, tuner.LagSamples, clock, output.Park, family.EndsBurst);
        started.Start();
        pump = started;
    }

    /// <returns>The levels that are on the air.</returns>
    public Level?[] SetPowers(Level?[] levels)
    {
        var stream = pump!;
        var powersW = Array.ConvertAll(levels, level => level?.Watts ?? 0);
        var totalW = powersW.Sum();
        if (totalW == 0)
        {
            // Off does not wait for the queue.
            output.Mute();
            gain = null;
            Hush(stream);
            return levels;
        }

        var chord = tuned!.Value.Synthesiser.Compose(powersW);
        var gainDb = output.GainFor(totalW);
        if (gain?.AskedDb != gainDb)
        {
            // The gain acts at once and the samples later. Changed under the old tones, it would send them at a level that nobody
            // asked for, and a USRP may add a spike.
            Hush(stream);
            gain = (gainDb, output.SetGain(gainDb));
        }

        // Rather than clip, all links go down together, and the reply says so.
        var rms = output.AmplitudeFor(totalW, gain!.Value.FoundDb);
        var cutCentiDb = (int)Math.Max(0, Math.Ceiling(2000 * Math.Log10(rms * chord.Peak / OutputStage.HighestPeak)));
        stream.Play(chord, rms * Math.Pow(10, -cutCentiDb / 2000.0));
        return Array.ConvertAll(levels, level => level is { } on ? new Level(on.CentiDbm - cutCentiDb) : level);
    }

    /// <summary>
    /// Closes the stream and parks the output. Any thread may call it, even while another is stuck in the driver.
    /// </summary>
    public void Sleep()
    {
        lock (sleeping)
        {
            if (pump is not { } running)
            {
                return;
            }

            if (!running.Stop(UsualStop))
            {
                output.Park();
            }

            running.Finish();
            pump = null;
        }
    }

    private static void Hush(TransmitPump stream)
    {
        if (stream.IsSending)
        {
            stream.Play(null, 0);
        }
    }
}
