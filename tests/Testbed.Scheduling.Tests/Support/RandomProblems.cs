namespace Testbed.Scheduling.Tests.Support;

[Flags]
public enum Options
{
    None = 0,
    MinPowers = 1,
    Levels = 2,
    SupplyTables = 4,
    Curves = 8,
    MinRates = 16,

    /// <summary>Zero gains, weights and draws, equal links, and links far under the noise.</summary>
    Edges = 32,
    Independent = MinPowers | Levels | SupplyTables | Edges,
    All = Independent | Curves | MinRates,
}

/// <summary>Small problems, each a function of its seed, with the options mixed link by link and user by user.</summary>
internal sealed class RandomProblems(int seed, Options options)
{
    public const double NoiseW = 6e-17;
    public const double BandwidthHz = 15e3;

    private readonly Random random = new(seed);

    /// <summary>The seeds of a property test. Set TESTBED_PROPERTY_CASES for a longer hunt.</summary>
    public static IEnumerable<int> Seeds { get; } =
        Enumerable.Range(
            0, int.TryParse(Environment.GetEnvironmentVariable("TESTBED_PROPERTY_CASES"), out var cases) ? cases : 200);

    public Problem Next(int mostUsers = 3, int mostLinks = 3)
    {
        var users = Enumerable.Range(1, random.Next(1, mostUsers + 1)).Select(k => NextUser($"ue{k}", mostLinks)).ToArray();
        var ap = new AccessPoint(OrZero(Spread(0.01, 20)), OrZero(Spread(0.003, 0.1)));
        return new Problem(BandwidthHz, NoiseW, ap, users, Spread(1, 3));
    }

    private User NextUser(string name, int mostLinks)
    {
        var curve = Maybe(Options.Curves, 0.6) ? NextCurve() : null;
        var (gain, shared) = (Spread(1e-16, 1e-12), NextLink(curve is null));
        var (alike, equal) = (random.Next(2) == 0, Maybe(Options.Edges, 0.1));
        var links = Enumerable.Range(0, random.Next(1, mostLinks + 1)).Select(_ => (alike ? shared : NextLink(curve is null)) with
        {
            Gain = equal ? gain : Maybe(Options.Edges, 0.05) ? 1e-30 : OrZero(gain * Spread(0.1, 10), 0.1),
            NoiseW = equal || random.Next(2) == 0 ? null : NoiseW * Spread(0.5, 2),
        }).ToArray();
        var fullBps = links.Sum(link => BandwidthHz * Math.Log2(1 + (link.MaxPowerW * link.Gain / NoiseW / 2)));
        return new User
        {
            Name = name,
            Links = links,
            Weight = OrZero(Spread(0.3, 3), 0.05),
            PaCurve = curve,
            PaEfficiency = curve is null ? Spread(0.05, 1) : null,
            StaticW = OrZero(Spread(0.005, 0.5)),
            DynamicW = OrZero(Spread(0.003, 0.05)),
            IdleW = random.Next(3) == 0 ? Spread(0.001, 0.1) : 0,
            MinRateBps = Maybe(Options.MinRates, 0.5) && fullBps > 1 ? fullBps * Spread(0.05, 0.9) : 0,
        };
    }

    private Link NextLink(bool ownAmplifier)
    {
        var maxW = Spread(0.003, 0.5);
        if (!Maybe(Options.Levels | Options.SupplyTables, 0.5))
        {
            return new Link(0, maxW, Maybe(Options.MinPowers, 0.5) ? maxW * Math.Min(1, Spread(0.02, 1.2)) : 0);
        }

        var rfW = Enumerable.Range(0, random.Next(1, 5)).Select(_ => maxW * Spread(0.02, 1)).ToArray();
        var measured = ownAmplifier && Maybe(Options.SupplyTables, 0.6);
        return new Link(0, new PowerLevels(rfW, measured ? rfW.Select(w => Math.Sqrt(w) * Spread(0.5, 3)).ToArray() : []));
    }

    /// <summary>Concave, convex, jagged or flat.</summary>
    private AmplifierCurve NextCurve()
    {
        var (capW, exponent, jitter) = (Spread(0.005, 1), Spread(0.3, 2), random.Next(2) == 0 ? 1 : 2.0);
        var rfW = Enumerable.Range(0, random.Next(4)).Select(_ => capW * Spread(0.01, 0.99)).Append(capW).Order().ToArray();
        var topW = OrZero(capW * Spread(1, 10), 0.1);
        var supplyW = rfW.Select(w => topW * Math.Pow(w / capW, exponent) * Spread(1 / jitter, jitter));
        return new AmplifierCurve([0, .. rfW], [0, .. supplyW]);
    }

    private bool Maybe(Options option, double chance) => (options & option) != 0 && random.NextDouble() < chance;

    private double OrZero(double value, double chance = 0.25) => Maybe(Options.Edges, chance) ? 0 : value;

    private double Spread(double from, double to) => from * Math.Pow(to / from, random.NextDouble());
}
