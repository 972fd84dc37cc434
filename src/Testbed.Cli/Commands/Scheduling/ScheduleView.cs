using System.Globalization;
using Spectre.Console;
using Testbed.Cli.Shell;
using Testbed.Scheduling.Solvers;

namespace Testbed.Cli.Commands.Scheduling;

/// <summary>A schedule and Algorithm 1's working, for people to read.</summary>
internal static class ScheduleView
{
    private const int MostRows = 200;
    private const int MostLinks = 40;

    public static void Show(ScheduleAnswer answer, Terminal terminal)
    {
        if (answer.Ranking is { } ranking)
        {
            ShowRanking(ranking, terminal);
        }

        var table = NewTable("User", "Links on", "Rate", "Draw", "Power by link (dBm)");
        foreach (var user in answer.Users.Where(user => answer.Users.Count <= MostRows || user.RateBps > 0).Take(MostRows))
        {
            var powers = user.PowersW.Select(
                w => w > 0 ? (30 + (10 * Math.Log10(w))).ToString("F1", CultureInfo.InvariantCulture) : "off");
            var on = user.PowersW.Count(w => w > 0);
            AddRow(table, user.Name, $"{on} of {user.PowersW.Length}", Si(user.RateBps, "bit/s"), Si(user.PowerW, "W"),
                on == 0 ? "off" : Some([.. powers], " "));
        }

        terminal.Results.Write(table);
        if (table.Rows.Count < answer.Users.Count)
        {
            terminal.Line($"{table.Rows.Count} of {answer.Users.Count} users are shown. --json lists all.");
        }

        terminal.Line($"Scheme {answer.Scheme}: {Ee(answer.EeBitPerJ)}, from a weighted rate of {Si(answer.RateBps, "bit/s")} "
            + $"and a draw of {Si(answer.PowerW, "W")} ({Si(answer.ApPowerW, "W")} at the access point).");
        terminal.Line(answer switch
        {
            { Optimal: true } => "This is proven optimal.",
            { UpperBoundBitPerJ: { } bound } => FormattableString.Invariant(
                $"No schedule exceeds {Ee(bound)}, which is {100 * ((bound / answer.EeBitPerJ) - 1):G3} % more."),
            _ => "The efficiency of this problem has no upper bound.",
        });
    }

    private static void ShowRanking(IReadOnlyList<ScheduleAnswer.Rank> ranking, Terminal terminal)
    {
        terminal.Line("Algorithm 1. A user keeps its best links while they raise its EE. Each link left is a virtual user.");
        terminal.Line("Real and virtual users are then taken in order while their EE is at least the system's so far.");
        var taken = ranking.Count(row => row.Taken);
        var table = NewTable("Rank", "User", "Link EE, by link from 0", "User EE", "System EE with it", "Taken");
        foreach (var (rank, row) in ranking.Index().Where(each => each.Index < MostRows || Math.Abs(each.Index - taken) <= 2))
        {
            if (rank == taken)
            {
                AddRow(table, "----", "-- cut --", "", "", "", "");
            }

            AddRow(table, $"{rank + 1}", row.User + (row.Virtual ? " (virtual)" : ""), Some([.. row.Links.Select(Link)], "\n"),
                Ee(row.EeBitPerJ), row.SystemEeBitPerJ is { } ee ? Ee(ee) : "", row.Taken ? "yes" : "no");
        }

        terminal.Results.Write(table);
        terminal.Line(taken == ranking.Count
            ? $"The ranking was not cut: all {taken} are taken."
            : $"The ranking was cut after {taken} of {ranking.Count}: the next has {Ee(ranking[taken].EeBitPerJ)}, "
                + $"and the system already {Ee(ranking[taken - 1].SystemEeBitPerJ ?? 0)}.");
        terminal.Line(ranking.Count > MostRows ? "Only the first ranks and those at the cut are shown. --json lists all.\n" : "");
    }

    private static Table NewTable(params string[] headings) => new Table().Border(TableBorder.Rounded).AddColumns(headings);

    private static void AddRow(Table table, params string[] cells) => table.AddRow(cells.Select(cell => Terminal.Cell(cell)));

    private static string Some(string[] items, string separator) =>
        string.Join(
            separator, items.Length <= MostLinks ? items : items.Take(MostLinks).Append($"and {items.Length - MostLinks} more"));

    private static string Link(RankedLink link) => $"{link.Link}: {Ee(link.EeBitPerJ)}";

    private static string Ee(double bitPerJ) => Si(bitPerJ, "bit/J");

    private static string Si(double value, string unit)
    {
        var thousands = value > 0 ? (int)Math.Clamp(Math.Floor(Math.Log10(value) / 3), -1, 3) : 0;
        return FormattableString.Invariant(
            $"{value / Math.Pow(1000, thousands):G6} {"m kMG"[thousands + 1].ToString().Trim()}{unit}");
    }
}
