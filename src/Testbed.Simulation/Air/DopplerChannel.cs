using System.Numerics;

namespace Testbed.Simulation.Air;

/// <summary>
/// Clarke's fading: each link is the sum of equal rays from all around, each with its own Doppler shift and phase.
/// </summary>
internal sealed class DopplerChannel : IChannel
{
    private const int Rays = 16;

    private readonly double[] meanGains;
    private readonly (double RadPerS, double Phase)[][] rays;

    public DopplerChannel(double[] meanGains, double dopplerHz, RandomStream random)
    {
        this.meanGains = meanGains;

        // One ray in each slice of the half circle gives Clarke's spectrum with far fewer rays than free angles would need.
        rays = Array.ConvertAll(meanGains, _ => Enumerable.Range(0, Rays)
            .Select(ray => (Math.Tau * dopplerHz * Math.Cos(Math.PI * (ray + random.Uniform()) / Rays), random.Within(Math.PI)))
            .ToArray());
    }

    public void Step(long sounding)
    {
    }

    /// <summary>Exact for any length of window: each pair of rays beats as a cosine, whose mean is known.</summary>
    public double MeanGain(int link, double fromS, double toS)
    {
        var paths = rays[link];
        Span<Complex> middle = stackalloc Complex[Rays];
        Span<Complex> turn = stackalloc Complex[Rays];
        var (halfS, sum) = ((toS - fromS) / 2, (double)Rays);
        for (var i = 0; i < Rays; i++)
        {
            middle[i] = Complex.FromPolarCoordinates(1, (paths[i].RadPerS * (fromS + halfS)) + paths[i].Phase);
            turn[i] = Complex.FromPolarCoordinates(1, paths[i].RadPerS * halfS);
            for (var j = 0; j < i; j++)
            {
                var angle = (paths[i].RadPerS - paths[j].RadPerS) * halfS;
                var sinc = Math.Abs(angle) < 1e-6 ? 1 : (turn[i] * Complex.Conjugate(turn[j])).Imaginary / angle;
                sum += 2 * (middle[i] * Complex.Conjugate(middle[j])).Real * sinc;
            }
        }

        return meanGains[link] * Math.Max(0, sum) / Rays;
    }
}
