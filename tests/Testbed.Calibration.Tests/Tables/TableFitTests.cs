using MathNet.Numerics.Distributions;
using static Testbed.Calibration.Tests.Tables.TableReadingTests;

namespace Testbed.Calibration.Tests.Tables;

public sealed class TableFitTests
{
    private static readonly double[] PowersMw = [1, 3, 10, 30, 100];

    [TestCase("tx_mw", false)]
    [TestCase("tx_mw", true)]
    [TestCase("tx_total_mw", true)]
    public void Idle_rows_and_several_link_counts_give_every_parameter(string txName, bool isTotal)
    {
        var radio = Fit(
            Table(txName, [0, 1, 2, 4], (n, p) => n == 0 ? 5 : 105 + (20 * n) + ((isTotal ? p : n * p) / 0.4))).Radios[0];

        Assert.That(radio.Model, Is.EqualTo(DrawModel.Linear));
        Assert.That(
            radio.Estimates().Select(item => item.Estimate!.Value),
            Is.EqualTo(new[] { 0.005, 0.1, 0.02, 0.4, 0.125 }).Within(0.5).Percent);
    }

    [TestCase(new[] { 1 }, "p_idle_w p_sta_w p_dyn_w")]
    [TestCase(new[] { 0, 1 }, "p_sta_w p_dyn_w")]
    [TestCase(new[] { 1, 2 }, "p_idle_w p_sta_w")]
    [TestCase(new[] { 3 }, "p_idle_w p_sta_w p_dyn_w p_fixed_w")]
    public void What_the_rows_cannot_give_is_null_with_a_reason(int[] counts, string unknown)
    {
        var radio = Fit(Table("tx_mw", counts, (n, p) => n == 0 ? 5 : 105 + (n * (20 + (p / 0.4))))).Radios[0];

        Assert.That(
            radio.Estimates().Where(item => item.Estimate is null).Select(item => item.Field),
            Is.EqualTo(unknown.Split(' ')));
        Assert.That(radio.Unknown.Keys, Is.EquivalentTo(unknown.Split(' ')));
    }

    [Test]
    public void One_power_cannot_separate_a_links_circuit_from_its_amplifier()
    {
        var radio = Fit("links,tx_dbm,supply_mw\n0,,5\n1,10,150\n2,10,195.1\n3,10,239.9\n4,10,285").Radios[0];

        Assert.That((radio.PDynW, radio.PaEfficiency, radio.PFixedW), Is.EqualTo(default((Estimate?, Estimate?, Estimate?))));
        Assert.That(radio.PStaW!.Value, Is.EqualTo(0.1).Within(2e-4));
    }

    [Test]
    public void A_curved_amplifier_on_several_links_gives_its_curve_and_its_static_draw()
    {
        var radio = Fit(Table("tx_mw", [0, 1, 2, 4], (n, p) => n == 0 ? 5 : 105 + (n * (20 + (30 * Math.Sqrt(p)))))).Radios[0];

        Assert.That(radio.Model, Is.EqualTo(DrawModel.Curve));
        Assert.That(radio.PStaW!.Value, Is.EqualTo(0.1).Within(2e-4));
        Assert.That(
            radio.Curve.Select(point => point.SupplyW),
            Is.EqualTo(PowersMw.Select(p => 0.125 + (0.03 * Math.Sqrt(p)))).Within(0.1).Percent);
    }

    [Test]
    public void A_curve_is_found_without_repeats_too()
    {
        var rows = Enumerable.Range(1, 12).Select(i => $"{i * i},{100 + (30 * i) + (i % 2)}");

        Assert.That(Fit("tx_mw,supply_mw\n" + string.Join('\n', rows)).Radios[0].Model, Is.EqualTo(DrawModel.Curve));
    }

    [Test]
    public void A_receivers_table_gives_its_static_draw_and_its_draw_per_chain()
    {
        var radio = Fit("chains,supply_w\n0,5\n10,5.45\n20,5.9\n", role: RadioRole.Ap).Radios[0];

        Assert.That(
            new[] { radio.PIdleW!.Value, radio.PStaW!.Value, radio.PDynW!.Value },
            Is.EqualTo(new[] { 0, 5, 0.045 }).Within(1e-9));
    }

    [Test]
    public void A_setting_for_each_link_beside_a_measured_total_gives_the_curve_of_the_total()
    {
        static double DrawMw(int links, double totalMw) => 105 + (20 * links) + (30 * Math.Sqrt(totalMw));
        int[] counts = [1, 2, 4], settingsMw = [1, 2, 4, 8, 16, 32];
        var rows =
            from n in counts
            from p in settingsMw
            from noise in new[] { -0.01, 0, 0.01 }
            select FormattableString.Invariant($"{n},{p},{n * p},{DrawMw(n, n * p) + noise}");

        var radio = Fit("links,set_mw,rf_total_mw,supply_mw\n" + string.Join('\n', rows)).Radios[0];

        Assert.That(radio.PDynW!.Value, Is.EqualTo(0.02).Within(1e-5));
        Assert.That(
            radio.Curve.Select(point => 1e3 * point.SupplyW),
            Is.EqualTo(radio.Curve.Select(point => DrawMw(1, 1e3 * point.RfW))).Within(0.01));
    }

    [Test]
    public void A_setting_of_something_other_than_power_does_not_group_the_rows()
    {
        var rows = Enumerable.Range(0, 24).Select(row => (Celsius: 20 + (row % 2), Root: 1 + (row / 2)))
            .Select(row => $"{row.Celsius},{row.Root * row.Root},{100 + (30 * row.Root)}");

        var radio = Fit("chamber_setpoint,tx_mw,supply_mw\n" + string.Join('\n', rows)).Radios[0];

        Assert.That((radio.Model, radio.Curve.Count), Is.EqualTo((DrawModel.Curve, 12)));
    }

    [Test]
    public void The_efficiency_of_a_slope_that_is_barely_known_has_an_interval_that_holds_the_truth()
    {
        var random = new Random(1);
        var efficiencies = Enumerable.Range(0, 1000)
            .Select(_ => Enumerable.Range(1, 12).Select(p => (p, Mw: 100 + (p / 0.4) + Normal.Sample(random, 0, 10))))
            .Select(rows => string.Join('\n', rows.Select(row => FormattableString.Invariant($"{row.p},{row.Mw}"))))
            .Select(rows => Fit("tx_mw,supply_mw\n" + rows).Radios[0].PaEfficiency)
            .OfType<Estimate>();

        Assert.That(efficiencies.Average(one => Math.Abs(one.Value - 0.4) <= one.U95 ? 1.0 : 0), Is.GreaterThan(0.95));
    }

    private static string Table(string txName, int[] counts, Func<int, double, double> drawMw)
    {
        var random = new Random(1);
        var rows =
            from n in counts
            from p in PowersMw
            from repeat in Enumerable.Range(0, 3)
            select FormattableString.Invariant($"{n},{p},{drawMw(n, p) + (0.04 * (random.NextDouble() - 0.5))}");
        return $"links,{txName},supply_mw\n{string.Join('\n', rows)}";
    }
}
