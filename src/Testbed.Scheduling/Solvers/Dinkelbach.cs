using Testbed.Scheduling.Model;
using Testbed.Scheduling.Search;

namespace Testbed.Scheduling.Solvers;

/// <summary>
/// Dinkelbach's method, for every option and scheme. It values a weighted nat at the draw that the best schedule so far pays
/// for one, lets each user take its most surplus at that value, and repeats until the result pays no less.
/// </summary>
internal sealed class Dinkelbach
{
    private const double Exact = 1e-11;
    private const double Rough = 1e-4;
    private const int MostSteps = 300;

    private readonly UserStep step = new();
    private double[] powersW = [];
    private double[] prices = [];
    private Usage[] usages = [];
    private bool[] resting = [];
    private LinkTable table = null!;
    private Objective objective;
    private int effort;

    /// <summary>
    /// Fills in the schedule, and returns a bound on the objective in bit/J, or 0 if the schedule is its optimum.
    /// </summary>
    public double Solve(Problem problem, Objective goal, int searchEffort, Schedule schedule)
    {
        (table, objective, effort) = (problem.Table, goal, searchEffort);
        Numeric.Reserve(ref powersW, table.Length);
        Numeric.Reserve(ref prices, table.Users.Length);
        Numeric.Reserve(ref usages, table.Users.Length);
        Numeric.Reserve(ref resting, table.Users.Length);
        Array.Fill(prices, objective.CountsUsers ? 1 : 0, 0, table.Users.Length);
        Array.Clear(resting);
        FirstSchedule.Fill(problem, step, effort, powersW, usages);

        var bound = 0.0;
        if (!objective.CountsUsers && (!objective.CountsAp || table.Ap.DynamicW == 0))
        {
            // No choice changes the counted draw, so the most rate is best.
            objective = Objective.RateOnly;
            Step(1, Exact);
            Keep(schedule);
        }
        else
        {
            bound = Iterate(problem, schedule);
        }

        schedule.Total();
        if (schedule is { PowerW: 0, RateBps: > 0 })
        {
            schedule.Caveat = "The efficiency is infinite, as sending draws nothing: p_sta_w, p_dyn_w and p_idle_w are zero, "
                + "and so is supply_w at the power chosen. Give one of them a value.";
        }

        return bound;
    }

    private double Iterate(Problem problem, Schedule schedule)
    {
        var natW = Keep(schedule);
        var limit = VanishingPower.Find(table, objective);
        natW = Math.Min(natW, limit?.NatW ?? natW);
        if (double.IsPositiveInfinity(natW))
        {
            // No rate counts, so every schedule scores 0. Send only what minimum rates ask for.
            Step(0, Exact);
            Keep(schedule);
            return 0;
        }

        var (tolerance, bound) = (table.IsCoupled ? Rough : Exact, 0.0);
        for (var steps = 1; natW > 0; steps++)
        {
            var (triedW, outcome) = (natW, Step(natW, tolerance));
            var (nats, drawW) = Totals();
            var gain = nats > 0 ? 1 - (drawW / nats / natW) : -1;
            if (gain > (natW == limit?.NatW ? Exact : -1e-15))
            {
                natW = Keep(schedule);
            }

            if (tolerance == Rough)
            {
                tolerance = gain < 100 * Rough ? Exact : Rough;
            }
            else if (outcome.IsProven && gain <= Exact)
            {
                break;
            }
            else if (steps >= MostSteps || (!outcome.IsProven && gain <= Rough && gain * drawW <= outcome.DoubtW))
            {
                bound = table.BpsPerNat / LowestNatW(triedW, outcome.ExcessW, drawW);
                break;
            }
        }

        if (limit is { } vanishing && natW == vanishing.NatW)
        {
            schedule.Powers.Clear();
            schedule.Powers[vanishing.Link] = vanishing.PowerW(table);
            schedule.Score();
            schedule.Caveat = vanishing.Describe(problem, objective);
            return Math.Max(bound, table.BpsPerNat / natW);
        }

        return natW > 0 ? bound : 0;
    }

    /// <summary>Lets every user take its most surplus, with a weighted nat worth <paramref name="natW"/>.</summary>
    private Outcome Step(double natW, double tolerance)
    {
        var fixedW = objective.FixedW(table);
        var outcome = new Outcome(-fixedW, 0, IsProven: true);
        var (effortLeft, linksLeft) = ((long)effort, 0);
        for (var k = 0; k < table.Users.Length; k++)
        {
            linksLeft += resting[k] ? 0 : table.Users[k].Count;
        }

        for (var k = 0; k < table.Users.Length; k++)
        {
            if (resting[k])
            {
                continue;
            }

            // A user of no weight still needs its rate to have some worth, or the search could not tell more rate from less.
            ref readonly var user = ref table.Users[k];
            var userNatW = objective == Objective.RateOnly ? 1 : Math.Max(user.Weight * natW, 1e-100);

            // Most users need far less than their share of the effort, so each may take twice its own.
            var tries = tolerance == Rough ? Effort.FewestTries : Effort.Tries(effortLeft, Math.Max(linksLeft / 2, user.Count));
            var goal = new UserGoal(table, k, objective, userNatW, tolerance, fixedW / table.Users.Length, tries);
            var answer = step.Take(goal, powersW, usages[k], ref prices[k]);
            (effortLeft, linksLeft) = (effortLeft - ((long)answer.Tries * user.Count), linksLeft - user.Count);
            usages[k] = answer.Usage;

            // A nat's value only falls from step to step, so a user that surely rests now always will.
            resting[k] = answer is { Usage.Links: 0, IsProven: true } && (tolerance == Exact || user.Curve is null);
            outcome = new Outcome(
                outcome.ExcessW + (resting[k] ? 0 : answer.BoundW),
                outcome.DoubtW + answer.BoundW - goal.SurplusW(answer.Usage),
                outcome.IsProven && answer.IsProven);
        }

        return outcome;
    }

    /// <summary>
    /// What no schedule can pay less than for a nat. Each has natW × nats − draw ≤ excess, which settles it given a least
    /// draw. Where that is far below the real draw, it is tighter to find a value at which no schedule has any excess.
    /// </summary>
    private double LowestNatW(double natW, double excessW, double drawW)
    {
        var leastW = double.PositiveInfinity;
        foreach (ref readonly var user in table.Users.AsSpan())
        {
            leastW = Math.Min(leastW, objective.FixedW(table) + objective.WakeW(user) + objective.LinkW(table, user));
        }

        var lowestW = excessW > 0 ? natW / (1 + (excessW / leastW)) : natW;
        var share = 4 * Math.Max(drawW > 0 ? excessW / drawW : 0, Exact);
        for (; (leastW == 0 || leastW < drawW / 8) && natW / (1 + share) > lowestW && share < 1e12; share *= 4)
        {
            lowestW = Step(natW / (1 + share), Exact).ExcessW <= 0 ? natW / (1 + share) : lowestW;
        }

        return lowestW;
    }

    private (double Nats, double DrawW) Totals()
    {
        var (nats, drawW) = (0.0, objective.FixedW(table));
        for (var k = 0; k < table.Users.Length; k++)
        {
            (nats, drawW) = (nats + (table.Users[k].Weight * usages[k].Nats), drawW + objective.DrawW(table, k, usages[k]));
        }

        return (nats, drawW);
    }

    /// <summary>Makes the current powers the answer, and returns what they pay for a weighted nat.</summary>
    private double Keep(Schedule schedule)
    {
        powersW.AsSpan(0, table.Length).CopyTo(schedule.Powers);
        usages.AsSpan(0, table.Users.Length).CopyTo(schedule.Usages);
        var (nats, drawW) = Totals();
        return nats > 0 ? drawW / nats : double.PositiveInfinity;
    }

    /// <param name="ExcessW">A bound on any schedule's surplus, less the fixed draw. It is 0 at the optimum.</param>
    /// <param name="DoubtW">How much of that bound the searches neither reached nor ruled out.</param>
    private readonly record struct Outcome(double ExcessW, double DoubtW, bool IsProven);
}
