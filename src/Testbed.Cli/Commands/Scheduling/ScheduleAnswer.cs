using System.Text.Json.Serialization;
using Testbed.Scheduling;
using Testbed.Scheduling.Solvers;

namespace Testbed.Cli.Commands.Scheduling;

/// <summary>What <c>schedule --json</c> prints.</summary>
internal sealed record ScheduleAnswer(
    string Scheme,
    bool Feasible,
    double EeBitPerJ,
    double RateBps,
    double PowerW,
    double ApPowerW,
    bool Optimal,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? UpperBoundBitPerJ,
    IReadOnlyList<ScheduleAnswer.UserAnswer> Users,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<ScheduleAnswer.Rank>? Ranking)
{
    /// <param name="best">The optimal scheme's schedule, which a comparison scheme is held against.</param>
    public static ScheduleAnswer Of(
        Problem problem, Scheme scheme, Schedule schedule, Schedule best, IEnumerable<RankedUser>? ranking)
    {
        var optimal = best.IsOptimal && schedule.EeBitPerJ >= best.EeBitPerJ * (1 - 1e-12);
        return new ScheduleAnswer(
            SchemeNames.Of(scheme), Feasible: true, schedule.EeBitPerJ, schedule.RateBps, schedule.PowerW, schedule.ApPowerW,
            optimal,
            optimal || double.IsInfinity(best.UpperBoundBitPerJ) ? null : best.UpperBoundBitPerJ,
            [.. problem.Users.Select((user, k) =>
                new UserAnswer(user.Name, schedule.PowersW(k).ToArray(), schedule.UserRateBps(k), schedule.UserPowerW(k)))],
            ranking?.Select(row => new Rank(
                problem.Users[row.User].Name, row.IsVirtual, row.EeBitPerJ, row.IsTaken, row.SystemEeBitPerJ,
                row.Links)).ToArray());
    }

    internal sealed record UserAnswer(string Name, double[] PowersW, double RateBps, double PowerW);

    internal sealed record Rank(
        string User, bool Virtual, double EeBitPerJ, bool Taken, double? SystemEeBitPerJ, IReadOnlyList<RankedLink> Links);
}
