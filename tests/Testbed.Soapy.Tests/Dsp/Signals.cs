using System.Numerics;
using Testbed.Hardware.Protocol;
using Testbed.Soapy.Dsp;

namespace Testbed.Soapy.Tests.Dsp;

/// <summary>Signals made the slow and plain way, to hold the fast code against.</summary>
internal static class Signals
{
    public const int SpacingHz = 15_000;

    public static Baseband Layout(int links, double rateHz)
    {
        var plan = new FrequencyPlan(2_000_000_000, SpacingHz, SpacingHz, links);
        return new Baseband(plan, rateHz, plan.FirstHz - Baseband.LoAmongLinksHz(plan));
    }

    public static float[] Make(
        double rateHz, int samples, double noisePerHz, int seed, params (double Hertz, double Power)[] tones)
    {
        var (random, result) = (new Random(seed), new float[2 * samples]);
        for (var n = 0; n < samples; n++)
        {
            var sum = Complex.FromPolarCoordinates(
                Math.Sqrt(-noisePerHz * rateHz * Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());
            foreach (var (hertz, power) in tones)
            {
                sum += Complex.FromPolarCoordinates(Math.Sqrt(power), Math.Tau * hertz * n / rateHz);
            }

            (result[2 * n], result[(2 * n) + 1]) = ((float)sum.Real, (float)sum.Imaginary);
        }

        return result;
    }

    public static LinkAnalyser Analyse(Baseband baseband, float[] samples)
    {
        var analyser = new LinkAnalyser(baseband);
        analyser.Spectrum.Add(samples);
        return analyser;
    }

    public static double Db(double ratio) => 10 * Math.Log10(ratio);
}
