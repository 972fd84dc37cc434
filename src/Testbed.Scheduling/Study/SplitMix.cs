namespace Testbed.Scheduling.Study;

/// <summary>The SplitMix64 generator. <see cref="Random"/> does not promise a seed the same numbers in the next .NET.</summary>
internal sealed class SplitMix(long seed, int stream)
{
    private ulong state = Mix(Mix((ulong)seed) + (ulong)stream);

    /// <summary>Between 0 and 1, and never either.</summary>
    public double Uniform() => ((Mix(state += 0x9E3779B97F4A7C15) >> 12) + 0.5) / (1L << 52);

    public double Exponential() => -Math.Log(Uniform());

    public double Normal() => Math.Sqrt(2 * Exponential()) * double.CosPi(2 * Uniform());

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
