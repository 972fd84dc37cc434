using System.Globalization;
using Testbed.Campaigns.Verdicts;
using Testbed.Files.Units;
using Testbed.Reporting.Pages;
using static System.FormattableString;

namespace Testbed.Reporting.Runs;

/// <summary>A run's numbers as people read them, alike in the report and on the terminal. What is not known is a dash.</summary>
internal static class Figures
{
    public static string Word(Verdict verdict) => verdict.ToString().ToLowerInvariant();

    public static string Count(long count) => Invariant($"{count:N0}");

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>To four significant digits, but with every digit before the point.</summary>
    public static string Number(double value) => Fixed(value, Decimals(value, 4));

    /// <summary>With as many decimals as give the interval two digits, but no more than five digits in all.</summary>
    public static string Interval(double value, double u95)
    {
        var decimals = Math.Min(Decimals(u95, 2), Math.Max(Decimals(value, 5), Decimals(u95, 1)));
        return double.IsFinite(value) && double.IsFinite(u95) && u95 > 1e-9 * Math.Abs(value)
            ? $"{Fixed(value, decimals)} ± {Fixed(u95, decimals)}"
            : Number(value);
    }

    public static string Percent(double share) => WithPercent(Fixed(100 * share, Math.Min(2, Decimals(100 * share, 3))));

    /// <summary>A relative difference, with its sign and any interval.</summary>
    public static string Change(double share, double u95 = double.NaN)
    {
        var decimals = Math.Min(2, double.IsFinite(u95) ? Decimals(100 * u95, 2) : Decimals(100 * share, 3));
        var sign = Math.Round(100 * share, decimals) > 0 && double.IsFinite(share) ? "+" : "";
        var interval = double.IsFinite(share + u95) ? $" ± {Fixed(100 * u95, decimals)}" : "";
        return WithPercent(sign + Fixed(100 * share, decimals) + interval);
    }

    public static string Watts(double powerW) => double.IsFinite(powerW) ? Dimension.Power.Format(powerW) : Table.Missing;

    public static string Rate(double rateBps) => double.IsFinite(rateBps) ? Dimension.Rate.Format(rateBps) : Table.Missing;

    public static string Duration(double seconds) => double.IsFinite(seconds) ? Dimension.Time.Format(seconds, 3) : Table.Missing;

    public static string Date(DateTimeOffset date) => Invariant($"{date.UtcDateTime:yyyy-MM-dd HH:mm} UTC");

    public static double Dbm(double powerW) => 10 * Math.Log10(powerW * 1e3);

    private static string WithPercent(string number) => number == Table.Missing ? number : $"{number} %";

    private static int Decimals(double value, int digits) =>
        double.IsFinite(value) && value != 0 ? Math.Clamp(digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 9) : 0;

    // Adding 0 turns a negative zero into a plain one.
    private static string Fixed(double value, int decimals) => double.IsFinite(value)
        ? (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture)
        : Table.Missing;
}
