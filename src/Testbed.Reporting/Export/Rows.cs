namespace Testbed.Reporting.Export;

/// <summary>A table whose rows are read as they are asked for. Each row is good until the next is taken.</summary>
internal sealed record Rows(IReadOnlyList<string> Headings, IEnumerable<object?[]> Cells)
{
    public static Rows Of<T>(IEnumerable<T> items, params (string Heading, Func<T, object?> Cell)[] columns)
    {
        var cells = new object?[columns.Length];
        return new Rows([.. columns.Select(column => column.Heading)], items.Select(item =>
        {
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = columns[i].Cell(item);
            }

            return cells;
        }));
    }
}
