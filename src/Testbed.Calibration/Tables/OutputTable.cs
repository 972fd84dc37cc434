using MathNet.Numerics.Statistics;
using Testbed.Files;

namespace Testbed.Calibration.Tables;

/// <summary>A power meter's table of a radio's RF output for each setting.</summary>
internal static class OutputTable
{
    /// <summary>By rising setting, with the median of any repeats.</summary>
    public static (double SettingW, double RfW)[] Read(string path)
    {
        var table = TextTable.Load(path);
        var columns = new ColumnFinder(table, new ColumnChoice());
        var (setting, rf) = (columns.Setting(), columns.Tx());
        if (setting?.Heading.Unit is null || setting.Heading == rf.Heading)
        {
            throw InputException.At(
                path, table.HeaderLine, "this needs a setting and a measured output. Name the columns set_dbm and rf_dbm.");
        }

        var rows = table.Rows.Select(row => (setting.Read(row), rf.Read(row)) is ( > 0, > 0) and var values
            ? (SettingW: values.Item1, RfW: values.Item2)
            : throw InputException.At(path, row.Line, "a setting or an output is missing. Mend the row, or start it with #."));
        return [.. rows.GroupBy(row => row.SettingW).Select(same => (same.Key, same.Select(row => row.RfW).Median())).Order()];
    }
}
