using Testbed.Scheduling;

namespace Testbed.Benchmarks.Scheduling;

/// <summary>Ways to turn one of the paper's users into a real radio.</summary>
internal static class RealRadios
{
    public static Func<User, User> Named(string name) => name switch
    {
        "360 levels" => WithLevels(Levels(360)),
        "360 measured levels" => WithLevels(Levels(360, jitter: 0.002)),
        "360 jagged levels" => WithLevels(Levels(360, jitter: 0.1)),
        "5000 measured levels" => WithLevels(Levels(5000, jitter: 0.002)),
        "curve" => WithCurve(1),
        "curve, tight cap" => WithCurve(0.1),
        "curve, 16 levels" => Both(WithCurve(1), WithLevels(Levels(16))),
        "curve, 360 levels" => Both(WithCurve(1), WithLevels(Levels(360))),
        "minimum rates" => WithMinimumRate,
        "curve, minimum rates" => Both(WithCurve(1), WithMinimumRate),
        "levels, minimum rates" => Both(WithLevels(Levels(360, jitter: 0.002)), WithMinimumRate),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    /// <summary>
    /// A class-AB amplifier: its draw goes with the square root of its output, and is 38 % efficient at the top.
    /// </summary>
    private static double[] Supply(double[] rfW, double jitter)
    {
        var random = new Random(1);
        return [.. rfW.Select(w => Math.Sqrt(w * rfW[^1]) / 0.38 * (1 + (jitter * ((2 * random.NextDouble()) - 1))))];
    }

    private static double[] Decibels(int count, double topW) =>
        [.. Enumerable.Range(0, count).Select(i => topW * Math.Pow(10, -4.5 * (count - 1 - i) / (count - 1)))];

    private static PowerLevels Levels(int count, double? jitter = null) =>
        new(Decibels(count, 0.316), jitter is null ? [] : Supply(Decibels(count, 0.316), jitter.Value));

    private static Func<User, User> WithLevels(PowerLevels levels) =>
        user => user with { Links = [.. user.Links.Select(link => new Link(link.Gain, levels))] };

    private static Func<User, User> WithCurve(double capW)
    {
        var curve = new AmplifierCurve([0, .. Decibels(32, capW)], [0, .. Supply(Decibels(32, capW), jitter: 0.01)]);
        return user => user with { PaEfficiency = null, PaCurve = curve };
    }

    /// <summary>What the user would get from 20 mW on each link.</summary>
    private static User WithMinimumRate(User user) =>
        user with { MinRateBps = user.Links.Sum(link => 15e3 * Math.Log2(1 + (0.02 * link.Gain / 6e-17))) };

    private static Func<User, User> Both(Func<User, User> first, Func<User, User> second) => user => second(first(user));
}
