using System.Xml.Linq;
using Testbed.Reporting.Charts;

namespace Testbed.Reporting.Tests.Charts;

public class ChartTests
{
    private static readonly double[][] AwkwardValues =
        [[], [0], [5, 5], [1, 1 + 1e-15], [double.NaN, double.PositiveInfinity], [-1, 0, 1], [1e-30, 1e30], [1e-17, 2e-17]];

    [Test]
    public void Awkward_values_still_give_a_chart([ValueSource(nameof(AwkwardValues))] double[] values, [Values] bool log)
    {
        var (points, intervals) = (values.Select(v => (v, v)).ToArray(), values.Select(v => (v, v, v)).ToArray());
        var svg = new Chart("Title", new ChartAxis("x", log), new ChartAxis("y", log))
            .Band("a", intervals).Line("a", points).Points("b", points).ErrorBars("b", intervals).Bars("c", points).Diagonal()
            .ToSvg();

        Assert.That(svg, Does.Not.Contain("NaN").And.Not.Contain("Infinity"));
        Assert.That(Texts(svg), Is.SupersetOf(new[] { "Title", "x", "y" }));
        Assert.That(Texts(svg).Count(text => char.IsAsciiDigit(text.LastOrDefault())), Is.InRange(2, 60), "tick labels");
    }

    [Test]
    public void A_name_is_drawn_as_typed_and_is_in_the_legend_once()
    {
        var svg = new Chart("ξ 電力", new ChartAxis("x"), new ChartAxis("y"))
            .Points("a_{b}", [(0, 1)]).Line("a_{b}", [(0, 1), (1, 2)]).Line("c", [(0, 0), (1, 1)]).ToSvg();

        Assert.That(Texts(svg).Select(text => text.Replace("\u200B", "")), Has.One.EqualTo("a_{b}").And.One.EqualTo("ξ 電力"));
    }

    [Test]
    public void A_log_axis_is_labelled_in_decades()
    {
        var svg = new Chart("", new ChartAxis("x") { Categories = ["p", "q"] }, new ChartAxis("y", Log: true))
            .Line("a", [(0, 0.01), (1, 100)]).ToSvg();

        Assert.That(Texts(svg), Is.EquivalentTo(new[] { "x", "y", "p", "q", "0.01", "0.1", "1", "10", "100" }));
    }

    private static string[] Texts(string svg) =>
        [.. XElement.Parse(svg).Descendants().Where(node => node.Name.LocalName == "text").Select(node => node.Value)];
}
