using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Testbed.Reporting.Charts;
using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Tests.Pages;

public class PageTests
{
    private const string Hostile = "<x onload='a'>\"&\u001b";

    [Test]
    public void Text_stays_text_wherever_it_is_put()
    {
        var chart = new Chart(Hostile, new ChartAxis(Hostile) { Categories = [Hostile] }, new ChartAxis(Hostile))
            .Bars(Hostile, [(0, 1)]).Line("other", [(0, 2)]).HorizontalGuide(1, Hostile);
        var html = new Page(Hostile, Hostile)
            .Heading(Hostile).Subheading(Hostile).Paragraph(Hostile).Notice(Tone.Bad, Hostile).List([Hostile]).Code(Hostile)
            .Facts(new Fact(Hostile, Hostile, Hostile)).Figure(chart, Hostile).Add(Html.Of($"<b title=\"{Hostile}\"></b>"))
            .Details(Hostile, page => page.Table(new Table(Hostile) { Caption = Hostile }.Row(Page.Badge(Hostile, Tone.Good))))
            .Render();

        Assert.That(html, Does.Not.Contain("<x").And.Contain("<b title=\"&lt;x onload=&#39;a&#39;&gt;&quot;&amp;\uFFFD\">"));
        Assert.That(html.Contains('\u001b'), Is.False);
    }

    [Test]
    public void Figures_have_ids_of_their_own_and_save_as_the_chart_itself()
    {
        var chart = new Chart("Title", new ChartAxis("x"), new ChartAxis("y")).Line("a", [(0, 1), (1, 2)]);
        var html = new Page("Page").Figure(chart).Figure(chart).Render();

        var ids = Regex.Matches(html, " id=\"(.*?)\"").Select(match => match.Groups[1].Value).ToArray();
        var saved = Encoding.UTF8.GetString(Convert.FromBase64String(Regex.Match(html, "base64,(.*?)\"").Groups[1].Value));
        Assert.That(ids, Is.Unique);
        Assert.That(Regex.Matches(html, @"url\(#(.*?)\)").Select(match => match.Groups[1].Value).Distinct(), Is.SubsetOf(ids));
        Assert.That(saved, Is.EqualTo(chart.ToSvg()));
        Assert.That(XElement.Parse(saved).Attribute("viewBox"), Is.Not.Null);
    }

    [Test]
    public void Columns_of_numbers_are_set_to_the_right()
    {
        var html = new Table("Name", "Draw").Row("ue1", "-3.5 mW").Row("2", Table.Missing).ToHtml().ToString();

        Assert.That(html, Does.Contain("class=\"text\">Name").And.Contain("class=\"number\">Draw"));
    }
}
