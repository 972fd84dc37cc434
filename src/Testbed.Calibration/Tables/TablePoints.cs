using MathNet.Numerics.Statistics;
using Testbed.Files;

namespace Testbed.Calibration.Tables;

/// <summary>A row of a table, in SI units.</summary>
/// <param name="Links">0 for a radio that is asleep.</param>
/// <param name="TxW">As the table gives it, which may be for one link or for all.</param>
internal sealed record TablePoint(int Line, int Links, double TxW, double SupplyW)
{
    /// <summary>Rows that were measured at the same setting share this.</summary>
    public double Level { get; init; }

    public string? SetAside { get; init; }
}

/// <summary>Reads a table's rows, groups the repeats, and marks the glitches among them.</summary>
internal static class TablePoints
{
    private const int MostLinks = 100_000;
    private const double LargestW = 1e6;
    private const double SameLevelDb = 0.2;

    // A glitch is beyond these, and beyond what the table's own scatter explains.
    private const double SupplyGlitch = 0.05;
    private const double RfGlitchDb = 1;
    private const double GlitchDeviations = 8;

    /// <param name="tx">Null for a receiver.</param>
    public static List<TablePoint> Read(TextTable table, ColumnFinder columns, TableColumn? tx, TableColumn[] supply)
    {
        var (links, setting) = (columns.Links(), tx is null ? null : columns.Setting());
        var points = table
            .Rows.Select(row =>
            {
                var count = tx?.IsOff(row) == true ? 0 : links?.Read(row) ?? 1;
                if (count is < 0 or > MostLinks || (double.IsFinite(count) && count != Math.Round(count)))
                {
                    throw InputException.At(
                        table.Path,
                        row.Line,
                        $"{links!.Heading} must be a whole number of links. Mend it, or name another column.");
                }

                var txW = count == 0 ? 0 : tx?.Read(row) ?? 0;
                var supplyW = supply.Aggregate(1.0, (product, column) => product * column.Read(row));
                var level = count == 0 ? 0 : setting?.Read(row) ?? txW;
                return double.IsNaN(count + txW + supplyW + level)
                        ? new TablePoint(row.Line, 0, 0, 0) { SetAside = "a value is missing" }
                    : txW is < 0 or > LargestW || supplyW is < 0 or > LargestW
                        ? new TablePoint(row.Line, 0, 0, 0) { SetAside = "a power is negative or absurd" }
                    : new TablePoint(row.Line, (int)count, txW, supplyW) { Level = level };
            })
            .ToList();
        return MarkGlitches(setting is not null && SettingFixesOutput(points) ? points : JoinNearLevels(points));
    }

    public static IEnumerable<IGrouping<(int Links, double Level), TablePoint>> Repeats(IEnumerable<TablePoint> points) =>
        points.Where(point => point.SetAside is null).GroupBy(point => (point.Links, point.Level));

    private static double Decibels(double ratio) => 10 * Math.Log10(ratio);

    /// <summary>
    /// A column that is named like a setting may be a chamber's temperature, or each link's power beside a measured total.
    /// </summary>
    private static bool SettingFixesOutput(List<TablePoint> points)
    {
        var groups = Repeats(points.Where(point => point.TxW > 0))
            .Select(repeats => (repeats.Key.Level, Rows: repeats, TxW: repeats.Select(point => point.TxW).Median()))
            .ToList();
        var typicalMissDb = groups.Where(group => group.Rows.Count() > 1)
            .SelectMany(group => group.Rows.Select(point => Math.Abs(Decibels(point.TxW / group.TxW))))
            .DefaultIfEmpty().Median();
        return typicalMissDb <= RfGlitchDb
            && groups.GroupBy(group => group.Level, group => group.TxW)
                .All(byCountW => Decibels(byCountW.Max() / byCountW.Min()) <= RfGlitchDb);
    }

    /// <summary>With no column for the setting, repeats show only as outputs that are nearly equal.</summary>
    private static List<TablePoint> JoinNearLevels(List<TablePoint> points)
    {
        var levels = new Dictionary<double, double>();
        var startW = 0.0;
        foreach (var txW in points.Select(point => point.TxW).Distinct().Order())
        {
            levels[txW] = startW = Decibels(txW / startW) <= SameLevelDb ? startW : txW;
        }

        return points.ConvertAll(point => point with { Level = levels[point.TxW] });
    }

    private static List<TablePoint> MarkGlitches(List<TablePoint> points)
    {
        // It takes three repeats to tell which one is wrong. A sleeping draw is too near zero to be judged as a ratio.
        var misses = Repeats(points)
            .Where(repeats => repeats.Count() >= 3 && repeats.Key.Links > 0)
            .SelectMany(repeats =>
            {
                var (supplyW, txW) = (
                    repeats.Select(point => point.SupplyW).Median(),
                    repeats.Select(point => point.TxW).Median());
                return repeats.Select(point =>
                    (
                        point.Line,
                        Supply: supplyW > 0 ? Math.Abs((point.SupplyW / supplyW) - 1) : 0,
                        RfDb: txW > 0 ? Math.Abs(Decibels(point.TxW / txW)) : 0));
            })
            .ToDictionary(miss => miss.Line);
        var supplyLimit = Math.Max(SupplyGlitch, GlitchDeviations * misses.Values.Select(miss => miss.Supply).Median());
        var rfLimitDb = Math.Max(RfGlitchDb, GlitchDeviations * misses.Values.Select(miss => miss.RfDb).Median());
        return points.ConvertAll(point =>
            misses.TryGetValue(point.Line, out var miss) && (miss.Supply > supplyLimit || miss.RfDb > rfLimitDb)
                ? point with
                {
                    SetAside = FormattableString.Invariant(
                        $"{100 * miss.Supply:0.#} % and {miss.RfDb:0.#} dB from the median of its repeats"),
                }
                : point);
    }
}
