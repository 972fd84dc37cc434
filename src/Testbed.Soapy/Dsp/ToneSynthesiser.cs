using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Testbed.Soapy.Dsp;

/// <summary>
/// Makes a tone on each link. Evenly spaced tones repeat, so one period is summed when the levels change, and streaming only has
/// to shift it in frequency: the cost of a sample does not depend on the number of links.
/// </summary>
internal sealed class ToneSynthesiser
{
    private const int Block = 512;

    /// <summary>How far a tone may lie from its link's centre, as a share of the bandwidth, to keep the period short.</summary>
    private const double Tolerance = 1e-3;

    private readonly LowPeakPhases phases;
    private readonly Complex[] roots;
    private readonly long cyclesPerLink;
    private readonly int middle;
    private readonly double turnsPerSample;
    private readonly float[] rampCos = new float[2 * Block];
    private readonly float[] rampSin = new float[2 * Block];
    private int position;
    private double turns;

    public ToneSynthesiser(Baseband baseband)
    {
        var plan = baseband.Plan;
        (phases, middle) = (new LowPeakPhases(plan.Links), plan.Links / 2);
        var (ratio, period) = (plan.SpacingHz / baseband.RateHz, 1);
        while (Math.Abs((Math.Round(ratio * period) / period) - ratio) * baseband.RateHz * middle > Tolerance * plan.BandwidthHz)
        {
            period++;
        }

        cyclesPerLink = (long)Math.Round(ratio * period);
        roots = [.. Enumerable.Range(0, period).Select(n => Complex.FromPolarCoordinates(1, Math.Tau * n / period))];
        turnsPerSample = baseband.LinkHz(middle) / baseband.RateHz;
        for (var n = 0; n < 2 * Block; n++)
        {
            var (sin, cos) = Math.SinCos(Math.Tau * turnsPerSample * (n / 2));
            (rampCos[n], rampSin[n]) = ((float)cos, (float)sin);
        }
    }

    /// <summary>
    /// Sums the tones, with a power of 1 in all. It may be called while another thread is in <see cref="Fill"/>.
    /// </summary>
    /// <param name="powers">Each link's power, in any unit. At least one is above 0.</param>
    public Chord Compose(IReadOnlyList<double> powers)
    {
        var total = powers.Sum();
        var tones = phases.Choose([.. powers.Select(power => Math.Sqrt(power / total))]);
        var sum = new Complex[roots.Length];
        for (var link = 0; link < tones.Length; link++)
        {
            if (powers[link] > 0)
            {
                Add(sum, tones[link], (int)(((cyclesPerLink * (link - middle) % sum.Length) + sum.Length) % sum.Length));
            }
        }

        var (samples, turned) = (new float[2 * (sum.Length + Block)], new float[2 * (sum.Length + Block)]);
        for (var n = 0; n < sum.Length + Block; n++)
        {
            var (re, im) = ((float)sum[n % sum.Length].Real, (float)sum[n % sum.Length].Imaginary);
            (samples[2 * n], samples[(2 * n) + 1], turned[2 * n], turned[(2 * n) + 1]) = (re, im, -im, re);
        }

        return new Chord(samples, turned, sum.Max(sample => sample.Magnitude));
    }

    /// <summary>Writes the next samples, I and Q in turn, going on in phase from the last call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Chord chord, double rms, Span<float> output)
    {
        while (!output.IsEmpty)
        {
            var count = Math.Min(output.Length, 2 * Block);
            var (sin, cos) = Math.SinCos(Math.Tau * turns);
            Mix(chord.Samples.AsSpan(2 * position), chord.Turned.AsSpan(2 * position),
                (float)(rms * cos), (float)(rms * sin), output[..count]);
            position = (position + (count / 2)) % roots.Length;
            turns = (turns + (turnsPerSample * (count / 2))) % 1;
            output = output[count..];
        }
    }

    private static ReadOnlySpan<Vector<float>> Vectors(ReadOnlySpan<float> values) =>
        MemoryMarshal.Cast<float, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Complex[] sum, Complex tone, int step)
    {
        for (int n = 0, root = 0; n < sum.Length; n++)
        {
            sum[n] += tone * roots[root];
            root += root + step >= sum.Length ? step - sum.Length : step;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mix(ReadOnlySpan<float> samples, ReadOnlySpan<float> turned, float cos, float sin, Span<float> output)
    {
        var mixed = MemoryMarshal.Cast<float, Vector<float>>(output);
        var straight = Vectors(samples)[..mixed.Length];
        var crossed = Vectors(turned)[..mixed.Length];
        var c = Vectors(rampCos)[..mixed.Length];
        var s = Vectors(rampSin)[..mixed.Length];
        var (startCos, startSin) = (new Vector<float>(cos), new Vector<float>(sin));
        for (var n = 0; n < mixed.Length; n++)
        {
            mixed[n] = (straight[n] * ((c[n] * startCos) - (s[n] * startSin)))
                + (crossed[n] * ((c[n] * startSin) + (s[n] * startCos)));
        }

        for (var n = mixed.Length * Vector<float>.Count; n < output.Length; n++)
        {
            output[n] = (samples[n] * ((rampCos[n] * cos) - (rampSin[n] * sin)))
                + (turned[n] * ((rampCos[n] * sin) + (rampSin[n] * cos)));
        }
    }
}
