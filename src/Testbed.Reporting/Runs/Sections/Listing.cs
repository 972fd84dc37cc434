using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>Tables whose length a campaign decides.</summary>
internal static class Listing
{
    private const int MostRows = 500;
    private const int MostUnfolded = 20;

    /// <summary>Folds a long table away, and cuts a very long one short with a line that says so.</summary>
    public static Page List<T>(
        this Page page, string name, Table table, IEnumerable<T> items, Func<T, Html[]> row, bool fold = true)
    {
        var all = items.ToList();
        foreach (var item in all.Take(MostRows))
        {
            table.Row(row(item));
        }

        void Fill(Page target)
        {
            target.Table(table);
            if (all.Count > MostRows)
            {
                target.Paragraph($"These are the first {MostRows} of {Figures.Count(all.Count)}. summary.json has them all.");
            }
        }

        if (fold && all.Count > MostUnfolded)
        {
            return page.Details($"{name} ({Figures.Count(all.Count, "row")})", Fill);
        }

        Fill(page);
        return page;
    }
}
