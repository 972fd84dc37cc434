using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Tests.Pages;

public class CsvTableTests
{
    [TestCase("=1+1", "'=1+1")]
    [TestCase(" @SUM(A1)", "' @SUM(A1)")]
    [TestCase("-ue", "'-ue")]
    [TestCase("a;=1", "\"a;=1\"")]
    [TestCase("a,\"b\"\nc", "\"a,\"\"b\"\"\nc\"")]
    [TestCase(-0.1, "-0.1")]
    [TestCase(1.0 / 3, "0.3333333333333333")]
    [TestCase(double.NaN, "")]
    [TestCase(null, "")]
    [TestCase(true, "true")]
    [SetCulture("de-DE")]
    public void A_cell_is_written_so_that_it_reads_back_as_the_same_value(object? cell, string expected)
    {
        using var text = new StringWriter();
        using (var csv = new CsvTable(text, "n", "cell"))
        {
            csv.Row(1, cell);
        }

        Assert.That(text.ToString(), Is.EqualTo($"n,cell\n1,{expected}\n"));
    }
}
