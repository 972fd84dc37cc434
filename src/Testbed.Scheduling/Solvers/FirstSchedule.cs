using Testbed.Scheduling.Model;
using Testbed.Scheduling.Search;

namespace Testbed.Scheduling.Solvers;

/// <summary>A feasible schedule to start from, or the proof that there is none.</summary>
internal static class FirstSchedule
{
    /// <exception cref="UnreachableRatesException">A minimum rate cannot be met.</exception>
    public static void Fill(Problem problem, UserStep step, int effort, double[] powersW, Usage[] usages)
    {
        var table = problem.Table;
        List<RateShortfall>? shortfalls = null;
        for (var k = 0; k < table.Users.Length; k++)
        {
            ref readonly var user = ref table.Users[k];
            ShareEvenly(table, user, powersW);
            usages[k] = table.Measure(k, powersW);
            if (user.IsServedBy(usages[k].Nats))
            {
                continue;
            }

            var price = 0.0;
            var goal = new UserGoal(table, k, Objective.RateOnly, 1, 1e-13, 0, Effort.Tries(effort, user.Count));
            var most = step.Unconstrained(goal, powersW, usages[k], ref price, mayRest: false);
            usages[k] = most.Usage;
            if (!user.IsServedBy(most.Usage.Nats))
            {
                var boundNats = most.IsProven ? most.Usage.Nats : most.BoundW;
                (shortfalls ??= []).Add(new RateShortfall(
                    problem.Users[k].Name, problem.Users[k].MinRateBps, most.Usage.Nats * table.BpsPerNat,
                    boundNats * table.BpsPerNat));
            }
        }

        if (shortfalls is not null)
        {
            throw new UnreachableRatesException(shortfalls);
        }
    }

    private static void ShareEvenly(LinkTable table, in UserTerms user, double[] powersW)
    {
        var capW = user.Curve?.CapW ?? double.PositiveInfinity;
        var totalW = 0.0;
        for (var i = user.Start; i < user.End; i++)
        {
            var powerW = Math.Clamp(capW / user.Count, table.MinW[i], table.MaxW[i]);
            powerW = powerW > 0 && table.Levels?[i] is { } levels ? levels.RfW[Numeric.Floor(levels.RfW, powerW)] : powerW;
            powersW[i] = totalW + powerW <= user.CapW ? powerW : 0;
            totalW += powersW[i];
        }
    }
}
