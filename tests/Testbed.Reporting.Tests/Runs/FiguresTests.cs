using Testbed.Reporting.Runs;

namespace Testbed.Reporting.Tests.Runs;

[SetCulture("de-DE")]
public class FiguresTests
{
    [TestCase(235.44, 1.43, "235.4 ± 1.4")]
    [TestCase(158.35, 0.84, "158.4 ± 0.8")]
    [TestCase(12345.6, 250, "12346 ± 250")]
    [TestCase(2.5, 1e-12, "2.50000 ± 0.00001")]
    [TestCase(2.5, double.NaN, "2.500")]
    [TestCase(double.NaN, 1, "–")]
    public void A_value_has_the_decimals_that_its_interval_supports(double value, double u95, string text) =>
        Assert.That(Figures.Interval(value, u95), Is.EqualTo(text));

    [TestCase(0.31274, 0.0099, "+31.3 ± 1.0 %")]
    [TestCase(-0.0013, 0.00002, "-0.13 ± 0.01 %")]
    [TestCase(-1e-9, double.NaN, "0.00 %")]
    [TestCase(0.099999, double.NaN, "+10.0 %")]
    [TestCase(40.2, double.NaN, "+4020 %")]
    [TestCase(double.PositiveInfinity, 1, "–")]
    public void A_change_has_a_sign_unless_it_rounds_to_nothing(double share, double u95, string text) =>
        Assert.That(Figures.Change(share, u95), Is.EqualTo(text));
}
