using MathNet.Numerics.Distributions;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Tests.Statistics;

internal sealed class StatisticsTests
{
    [Test]
    public void Weights_give_the_weighted_mean_and_its_variance()
    {
        var fit = LeastSquares.Fit([[1], [1]], [10, 20], [4, 1])!;
        Assert.That(fit.Coefficients[0], Is.EqualTo(12).Within(1e-12));
        Assert.That(fit.UnscaledVariance([1]), Is.EqualTo(0.2).Within(1e-12));
        Assert.That(fit.Influence([1]), Is.EqualTo(fit.Leverages).Within(1e-12).And.EqualTo(new[] { 0.8, 0.2 }).Within(1e-12));
    }

    [Test]
    public void Columns_that_cannot_be_told_apart_give_no_fit() =>
        Assert.That(LeastSquares.Fit([[1, 0.1], [2, 0.2], [3, 0.3]], [1, 2, 4]), Is.Null);

    [Test]
    public void Lack_of_fit_is_the_textbook_ratio_of_mean_squares()
    {
        // The means miss by 1, −2 and 1, which is 12 on 1 degree of freedom, and the repeats give 6 on 3.
        var test = LackOfFit.Test([[(10, 10), (12, 10)], [(17, 20), (19, 20)], [(30, 30), (32, 30)]], parameters: 2)!;
        Assert.That(test.F, Is.EqualTo(6).Within(1e-12));
        Assert.That(test.PValue, Is.EqualTo(0.0917).Within(1e-4));
        Assert.That(test.Rejected, Is.False);
    }

    [TestCase(0, new[] { 1.0 }, 0.95)]
    [TestCase(0, new[] { 1.0, 1 }, 1.5528)]
    [TestCase(1, new double[0], 1.96)]
    public void Both_kinds_of_interval_match_the_exact_rectangle_triangle_and_bell(double variance, double[] limits, double exact)
    {
        var budget = new ErrorBudget();
        budget.AddRandom("noise", variance);
        Array.ForEach(limits, limit => budget.AddSystematic("gain", limit));
        Assert.That(budget.U95(), Is.EqualTo(exact).Within(2).Percent);
        Assert.That(budget.Spread.U95, Is.EqualTo(exact).Within(2).Percent);
    }

    [Test]
    public void Noise_is_split_into_its_constant_and_proportional_parts()
    {
        var random = new Random(1);
        var sizes = Enumerable.Range(0, 2000).Select(_ => Math.Pow(100, random.NextDouble()));
        var scatter = ScatterFit.Of([.. sizes.Select(size => (size, Normal.Sample(random, 0, double.Hypot(0.1, 0.01 * size))))]);
        Assert.That(scatter.FloorW, Is.EqualTo(0.1).Within(20).Percent);
        Assert.That(scatter.Relative, Is.EqualTo(0.01).Within(20).Percent);
    }
}
