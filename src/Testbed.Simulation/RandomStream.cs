namespace Testbed.Simulation;

/// <summary>SplitMix64, so that a seed gives the same numbers on every runtime. Each purpose forks a stream of its own.</summary>
internal sealed class RandomStream(long seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong position;
    private double? spareNormal;

    /// <summary>Depends only on the seed and the forks that led here.</summary>
    public ulong Key { get; } = Mix((ulong)seed + Increment);

    /// <summary>A stream that is the same whatever has been drawn from this one.</summary>
    public RandomStream Fork(long purpose) => new((long)(Key ^ Mix((ulong)purpose)));

    public RandomStream Fork(string purpose) => Fork(purpose.Aggregate(1L, (hash, letter) => (long)Mix((ulong)hash + letter)));

    /// <summary>Between 0 and 1, and neither.</summary>
    public double Uniform() => ((Mix(Key + (++position * Increment)) >> 12) + 0.5) / (1UL << 52);

    public double Uniform(double from, double to) => from + ((to - from) * Uniform());

    public double Within(double limit) => Uniform(-limit, limit);

    public int Below(int count) => (int)(Uniform() * count);

    public bool Chance(double probability) => probability > 0 && Uniform() < probability;

    public double Exponential() => -Math.Log(Uniform());

    public double Normal()
    {
        if (spareNormal is { } spare)
        {
            spareNormal = null;
            return spare;
        }

        var radius = Math.Sqrt(2 * Exponential());
        var (sin, cos) = Math.SinCos(Math.Tau * Uniform());
        spareNormal = radius * sin;
        return radius * cos;
    }

    /// <summary>With unit scale, by Marsaglia and Tsang's method.</summary>
    public double Gamma(double shape)
    {
        if (shape < 1)
        {
            return shape <= 0 ? 0 : Gamma(shape + 1) * Math.Pow(Uniform(), 1 / shape);
        }

        var d = shape - (1.0 / 3);
        while (true)
        {
            var (x, u) = (Normal(), Uniform());
            var root = 1 + (x / Math.Sqrt(9 * d));
            var v = root * root * root;
            if (v > 0 && (u < 1 - (0.0331 * x * x * x * x) || Math.Log(u) < (x * x / 2) + (d * (1 - v + Math.Log(v)))))
            {
                return d * v;
            }
        }
    }

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
