using System.Globalization;
using CsvHelper;

namespace Testbed.Reporting.Tests.Support;

internal static class CsvText
{
    /// <summary>Each row's cells by their headings.</summary>
    public static List<Dictionary<string, string>> Parse(string text)
    {
        using var csv = new CsvParser(new StringReader(text), CultureInfo.InvariantCulture);
        var (headings, rows) = (csv.Read() ? csv.Record! : [], new List<Dictionary<string, string>>());
        while (csv.Read())
        {
            rows.Add(headings.Zip(csv.Record!).ToDictionary());
        }

        return rows;
    }

    public static double Number(this Dictionary<string, string> row, string heading) =>
        double.Parse(row[heading], CultureInfo.InvariantCulture);
}
