using Testbed.Scheduling.Model;
using Testbed.Scheduling.Search;

namespace Testbed.Scheduling.Solvers;

/// <summary>Gives one user its most surplus, by the cheapest means that is exact for it.</summary>
internal sealed class UserStep
{
    private readonly UserSearch search = new();
    private double[] saved = [];

    /// <summary>Replaces the user's powers, which must be feasible and come to <paramref name="start"/>.</summary>
    /// <param name="price">The search's place to start, carried from step to step.</param>
    public UserAnswer Take(in UserGoal goal, double[] powersW, Usage start, ref double price)
    {
        ref readonly var user = ref goal.Terms;
        var own = user.Of(powersW);
        if (user.MinNats == 0)
        {
            return Unconstrained(goal, powersW, start, ref price, mayRest: true);
        }

        Numeric.Reserve(ref saved, user.Count);
        own.CopyTo(saved);
        var freePrice = price;
        var free = Unconstrained(goal, powersW, start, ref freePrice, mayRest: false);
        if (user.IsServedBy(free.Usage.Nats))
        {
            price = freePrice;
            return free;
        }

        saved.AsSpan(0, user.Count).CopyTo(own);
        var held = search.Improve(goal, user.MinNats, powersW, start, ref price);
        return held with { BoundW = Math.Min(held.BoundW, free.BoundW), Tries = held.Tries + free.Tries };
    }

    /// <summary>
    /// The same step with no minimum rate. Staying off is an option only if the user <paramref name="mayRest"/>.
    /// </summary>
    public UserAnswer Unconstrained(in UserGoal goal, double[] powersW, Usage start, ref double price, bool mayRest)
    {
        ref readonly var user = ref goal.Terms;
        var usage = user.Curve is null ? LinkByLink(goal, powersW) : start;
        if (mayRest && goal.SurplusW(usage) <= 0)
        {
            user.Of(powersW).Clear();
            usage = default;
        }

        return user.Curve is null
            ? new UserAnswer(usage, goal.SurplusW(usage), IsProven: true)
            : search.Improve(goal, 0, powersW, usage, ref price);
    }

    private static Usage LinkByLink(in UserGoal goal, double[] powersW)
    {
        ref readonly var user = ref goal.Terms;
        var (table, counted) = (goal.Table, goal.Objective.CountsUsers);
        var (linkW, waterW) = (goal.Objective.LinkW(table, user), counted ? goal.NatW : double.PositiveInfinity);
        var (nats, loadW, links) = (0.0, 0.0, 0);
        for (var i = user.Start; i < user.End; i++)
        {
            var setting = table.MaxW[i] > 0 ? table.Best(i, user.LoadPerRf, waterW) : default;
            var pays = goal.NatW * setting.Nats > linkW + (counted ? setting.LoadW : 0);
            powersW[i] = pays ? setting.PowerW : 0;
            if (pays)
            {
                (nats, loadW, links) = (nats + setting.Nats, loadW + setting.LoadW, links + 1);
            }
        }

        return new Usage(nats, loadW, links);
    }
}
