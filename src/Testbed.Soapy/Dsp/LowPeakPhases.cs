using System.Numerics;
using System.Runtime.CompilerServices;

namespace Testbed.Soapy.Dsp;

/// <summary>Chooses the phases of evenly spaced tones so that their sum has a low peak.</summary>
internal sealed class LowPeakPhases(int tones)
{
    private const int Oversampling = 8;
    private const int MostRounds = 60;
    private const double GoodPeakToAverage = 2.5;
    private const double FirstStepRad = 0.4;
    private const double StepDecay = 0.95;

    private readonly Fft fft = new(
        (int)Math.Max(Fft.SmallestSize, BitOperations.RoundUpToPowerOf2((uint)(Oversampling * tones))));

    /// <summary>
    /// Starts from Schroeder's phases, which suit a smooth spectrum. A schedule's has gaps, so they are then moved down the
    /// gradient of the sum's 10-norm, a smooth stand-in for its peak. The same amplitudes always get the same phases.
    /// </summary>
    /// <param name="amplitudes">Their squares sum to 1.</param>
    public Complex[] Choose(double[] amplitudes)
    {
        var trial = Schroeder(amplitudes);
        var (best, lowest) = (trial, double.PositiveInfinity);
        for (var round = 0; round < MostRounds && lowest > GoodPeakToAverage; round++)
        {
            var peak = SumAndWeigh(trial);
            (best, lowest) = peak < lowest ? (trial, peak) : (best, lowest);
            trial = Descend(trial, FirstStepRad * Math.Pow(StepDecay, round));
        }

        return best;
    }

    private static Complex[] Schroeder(double[] amplitudes)
    {
        var result = new Complex[amplitudes.Length];
        var (turns, shareBelow) = (0.0, 0.0);
        for (var tone = 0; tone < result.Length; tone++)
        {
            turns -= shareBelow;
            shareBelow += amplitudes[tone] * amplitudes[tone];

            // Whole and half turns alone have no gradient. A slight bend gives them one.
            result[tone] = Complex.FromPolarCoordinates(amplitudes[tone], (Math.Tau * turns) + (0.05 * Math.Sin(tone * tone)));
        }

        return result;
    }

    /// <summary>Leaves x·|x|⁸ of the sum x, with time reversed, in the transform's input. Returns the peak of |x|².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumAndWeigh(Complex[] trial)
    {
        Array.Clear(fft.InputRe);
        Array.Clear(fft.InputIm);
        for (var tone = 0; tone < tones; tone++)
        {
            (fft.InputRe[tone], fft.InputIm[tone]) = ((float)trial[tone].Real, (float)trial[tone].Imaginary);
        }

        fft.Transform();
        var peak = 0f;
        for (var n = 0; n < fft.Size; n++)
        {
            var at = fft.PositionOf(n);
            var (re, im) = (fft.OutputRe[at], fft.OutputIm[at]);
            var power = (re * re) + (im * im);
            var weight = power * power * power * power;
            (fft.InputRe[n], fft.InputIm[n], peak) = (re * weight, im * weight, Math.Max(peak, power));
        }

        return peak;
    }

    /// <summary>Turns the tones by <paramref name="stepRad"/>, as a mean weighted by their power.</summary>
    private Complex[] Descend(Complex[] trial, double stepRad)
    {
        fft.Transform();
        var (slopes, squares) = (new double[tones], 0.0);
        for (var tone = 0; tone < tones; tone++)
        {
            var at = fft.PositionOf(-tone);
            var slope = (new Complex(fft.OutputRe[at], fft.OutputIm[at]) * Complex.Conjugate(trial[tone])).Imaginary;
            slopes[tone] = slope == 0 ? 0 : slope / trial[tone].Magnitude;
            squares += slope * slope;
        }

        var scale = squares > 0 ? -stepRad / Math.Sqrt(squares) : 0;
        return [.. trial.Select((tone, index) => tone * Complex.FromPolarCoordinates(1, scale * slopes[index]))];
    }
}
