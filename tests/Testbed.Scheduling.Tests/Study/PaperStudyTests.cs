using Testbed.Scheduling.Study;

namespace Testbed.Scheduling.Tests.Study;

public class PaperStudyTests
{
    private static readonly Lazy<StudyResult> Study = new(() => PaperStudy.Run(2000, seed: 1, new ParallelOptions()));

    [Test]
    public void The_path_loss_at_the_edge_of_the_cell_is_that_of_cost_231() =>
        Assert.That(PaperCell.PathLossDb(1000), Is.EqualTo(137.744).Within(0.001));

    /// <summary>The values, in kbit/J, are from a separate implementation with 20,000 drops.</summary>
    [TestCase("optimal", 64.4, 192.8, 197.0, 197.0)]
    [TestCase("tx-only", 48.2, 87.0, 87.1, 87.1)]
    [TestCase("rx-only", 63.8, 179.0, 75.0, 4.7)]
    [TestCase("throughput", 31.6, 95.0, 44.2, 3.8)]
    public void Mean_efficiencies_agree_with_known_values_within_sampling_error(string scheme, params double[] expected)
    {
        var means =
            Study.Value.EeBitPerJ.Of(scheme).Where(at => at.Setting is 0 or 15 or 25 or 40).Select(at => at.Mean).ToArray();

        for (var i = 0; i < expected.Length; i++)
        {
            // Three standard errors, and the rounding of the known value.
            Assert.That(means[i].Value / 1000, Is.EqualTo(expected[i]).Within((1.5 * means[i].U95!.Value / 1000) + 0.05));
            Assert.That(means[i].U95 / means[i].Value, Is.LessThan(0.08));
        }
    }

    [TestCase(2, 12.706)]
    [TestCase(4, 3.182)]
    [TestCase(10, 2.262)]
    [TestCase(1000, 1.962)]
    public void The_interval_of_a_few_drops_is_widened_by_Students_t(int drops, double t)
    {
        var mean = Enumerable.Range(0, drops).Aggregate(default(SampleMean), (sum, drop) => sum.Add(drop % 2 == 0 ? 1 : -1));

        Assert.That(mean.U95, Is.EqualTo(t / Math.Sqrt(drops - 1)).Within(0.2).Percent);
    }

    [Test]
    public void The_optimum_rises_and_levels_off_while_the_greedy_schemes_peak_and_fall()
    {
        var optimal = Ee("optimal");

        Assert.That(optimal[..8], Is.Ordered);
        Assert.That(optimal[^1], Is.EqualTo(optimal[7]).Within(0.01).Percent);
        Assert.That(new[] { Ee("divide-and-conquer"), Ee("dinkelbach") }, Is.All.EqualTo(optimal).Within(1e-7).Percent);
        foreach (var greedy in new[] { Ee("rx-only"), Ee("throughput") })
        {
            Assert.That(greedy[..6], Is.Ordered);
            Assert.That(greedy[5..], Is.Ordered.Descending);
        }
    }

    [Test]
    public void Rx_only_goes_from_the_optimum_at_low_power_to_the_throughput_scheme_at_high_power()
    {
        foreach (var of in new[] { Ee, Rate })
        {
            Assert.That(of("rx-only")[0], Is.EqualTo(of("optimal")[0]).Within(2).Percent);
            Assert.That(of("rx-only")[^1], Is.EqualTo(of("throughput")[^1]).Within(30).Percent);
            Assert.That(Math.Abs(Math.Log(of("rx-only")[^1] / of("optimal")[^1])), Is.GreaterThan(Math.Log(5)));
        }
    }

    [Test]
    public void Tx_only_is_low_in_both_efficiency_and_throughput()
    {
        Assert.That(Ee("tx-only").Zip(Ee("optimal"), (tx, best) => tx / best), Is.All.LessThan(0.85));
        Assert.That(Rate("tx-only").Zip(Rate("optimal"), (tx, best) => tx / best), Is.All.LessThan(0.8));
    }

    [Test]
    public void Scheduled_users_rise_from_exactly_one_to_all()
    {
        var users = Study.Value.Users.Of("users").ToDictionary(at => at.Setting, at => at.Mean.Value);

        Assert.That(users.Values, Is.Ordered);
        Assert.That(users[0], Is.EqualTo(1));
        Assert.That((users[5], users[1e4]), Is.EqualTo((2.9, 8.0)).Within(0.1));
    }

    [Test]
    public void A_seed_gives_the_same_digits_on_any_number_of_threads()
    {
        static IEnumerable<SampleMean> Run(long seed, int threads) =>
            PaperStudy.Run(310, seed, new ParallelOptions { MaxDegreeOfParallelism = threads })
                .EeBitPerJ.Rows.SelectMany(row => row);

        Assert.That(Run(5, threads: 4), Is.EqualTo(Run(5, threads: 1)).And.Not.EqualTo(Run(6, threads: 4)));
    }

    private static double[] Ee(string scheme) => [.. Study.Value.EeBitPerJ.Of(scheme).Select(at => at.Mean.Value)];

    private static double[] Rate(string scheme) => [.. Study.Value.RateBps.Of(scheme).Select(at => at.Mean.Value)];
}
