using MathNet.Numerics.Distributions;

namespace Testbed.Simulation.Tests;

public class RandomStreamTests
{
    [Test]
    public void A_fork_does_not_depend_on_what_was_drawn_before_it()
    {
        var used = new RandomStream(7);
        used.Normal();
        Assert.That(used.Fork("a").Uniform(), Is.EqualTo(new RandomStream(7).Fork("a").Uniform()));
        Assert.That(used.Fork("a").Fork("b").Uniform(), Is.Not.EqualTo(used.Fork("b").Fork("a").Uniform()));
    }

    [Test]
    public void The_key_of_seed_zero_is_the_first_output_of_splitmix() =>
        Assert.That(new RandomStream(0).Key, Is.EqualTo(0xE220A8397B1DCDAF));

    [Test]
    public void Normal_values_follow_their_distribution() => AssertFollows(random => random.Normal(), x => Normal.CDF(0, 1, x));

    [Test]
    public void Gamma_values_follow_their_distribution([Values(0.5, 1, 3.5, 300)] double shape) =>
        AssertFollows(random => random.Gamma(shape), x => Gamma.CDF(shape, 1, x));

    /// <summary>Kolmogorov and Smirnov's test at 0.1 %, on the first value of neighbouring seeds.</summary>
    private static void AssertFollows(Func<RandomStream, double> draw, Func<double, double> cdf)
    {
        const int Count = 10_000;
        var gap = Enumerable.Range(0, Count).Select(seed => draw(new RandomStream(seed))).Order()
            .Select((value, rank) => Math.Abs(cdf(value) - ((rank + 0.5) / Count))).Max();
        Assert.That(gap, Is.LessThan(1.95 / Math.Sqrt(Count)));
    }
}
