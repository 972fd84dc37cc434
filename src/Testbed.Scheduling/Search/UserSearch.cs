using Testbed.Scheduling.Model;

namespace Testbed.Scheduling.Search;

/// <summary>
/// Best-first branch and bound for a user whose links are tied by a shared amplifier or a minimum rate. Each price on the
/// total load gives a real choice and a line that no choice lies above. Trying prices closes in on the best load; where two
/// neighbouring points leave a gap that no price can fill, the search branches on what differs between them.
/// </summary>
internal sealed class UserSearch
{
    private readonly PricedLinks links = new();
    private readonly LoadCost cost = new();
    private readonly List<Restriction> restrictions = [];
    private readonly PriorityQueue<Region, double> open = new();
    private Setting[] left = [];
    private double[] powersW = [];
    private UserGoal goal;
    private Usage best;
    private double toBeatW;
    private double bestPrice;
    private double neededNats;
    private double deferredW;
    private double unresolvedW;
    private int applied;
    private int tries;

    /// <summary>Improves on the user's powers, which must be feasible and come to <paramref name="start"/>.</summary>
    /// <param name="minNats">The rate to keep, or 0 to ignore the user's minimum.</param>
    /// <param name="price">Where to start looking. It is left at the price of the best choice.</param>
    public UserAnswer Improve(in UserGoal userGoal, double minNats, double[] allPowersW, Usage start, ref double price)
    {
        (goal, neededNats, powersW, bestPrice) = (userGoal, minNats, allPowersW, price);
        (applied, tries, unresolvedW) = (-1, 0, double.NegativeInfinity);
        Prepare();
        Accept(start);
        var everything = new Region(0, Point.Unknown, Point.Unknown, 0, cost.HeaviestW, 0, double.PositiveInfinity);
        Open(new Restriction(-1, 0, links.Count), everything, price);
        while (tries < goal.Tries && open.TryPeek(out var region, out _) && region.BoundW > toBeatW)
        {
            Refine(open.Dequeue());
        }

        price = bestPrice;
        var boundW = Math.Max(unresolvedW, open.TryPeek(out var next, out _) ? next.BoundW : double.NegativeInfinity);
        return new UserAnswer(best, Math.Max(boundW, toBeatW), boundW <= toBeatW, tries);
    }

    private void Prepare()
    {
        ref readonly var user = ref goal.Terms;
        var linkW = goal.Objective.LinkW(goal.Table, user);
        links.Load(goal.Table, user);
        cost.Use(user.Curve, goal.Objective.CountsUsers);

        // A minimum rate is a floor on worth only if worth is rate alone. So circuit power goes into the load where it can,
        // and under a shared amplifier it is deferred: charged for the fewest links allowed, until their number is fixed.
        deferredW = user.Curve is not null && neededNats > 0 ? linkW : 0;
        links.Terms = user.Curve is null
            ? new LinkTerms(goal.NatW, 0, linkW, goal.Objective.CountsUsers)
            : new LinkTerms(goal.NatW, linkW - deferredW, 0, CountsLoad: true);
        Numeric.Reserve(ref left, links.Count);
        restrictions.Clear();
        open.Clear();
    }

    private void Refine(in Region region)
    {
        Apply(region.Restriction);
        if (!region.Left.IsKnown || !region.Right.IsKnown)
        {
            Split(region, NextPrice.Outwards(region));
            return;
        }

        var (restriction, headroomW) = (restrictions[region.Restriction], region.HeadroomW);
        var (fewer, more) = (Math.Min(region.Left.Links, region.Right.Links), Math.Max(region.Left.Links, region.Right.Links));
        var isGap = headroomW <= 1e-14 * (Math.Abs(region.Left.WorthW) + Math.Abs(region.Right.WorthW));
        var undecidedW = deferredW * (restriction.Most - restriction.Fewest);
        if (undecidedW > 0 && (isGap || headroomW < undecidedW / 2))
        {
            BranchOnCount(region, (restriction.Fewest + restriction.Most) / 2);
        }
        else if (more > fewer && (isGap || (more == fewer + 1 && headroomW < (region.BoundW - toBeatW) / 4)))
        {
            BranchOnCount(region, (fewer + more) / 2);
        }
        else if (isGap)
        {
            BranchOnLink(region);
        }
        else
        {
            Split(region, NextPrice.Between(region, cost, goal.NatW * neededNats));
        }
    }

    private void Split(in Region region, double price)
    {
        var point = Try(price);
        var parts = region with { Splits = region.Splits + 1 };

        // A part with no width holds only its end, which has been tried. That settles it unless a charge is deferred.
        var restriction = restrictions[region.Restriction];
        var keepsEnd = deferredW > 0 && restriction.Most > restriction.Fewest && !point.HasLine;
        if (!double.IsPositiveInfinity(price) && (!region.Left.IsKnown || point.LoadW > region.Left.LoadW || keepsEnd))
        {
            Keep(parts with { Right = point, ToW = Math.Min(region.ToW, point.LoadW) });
        }

        if (!double.IsNegativeInfinity(price) && (!region.Right.IsKnown || point.LoadW < region.Right.LoadW || keepsEnd))
        {
            Keep(parts with { Left = point, FromW = Math.Max(region.FromW, point.LoadW) });
        }
    }

    private void BranchOnCount(in Region region, int most)
    {
        var counts = restrictions[region.Restriction];
        Open(new Restriction(region.Restriction, counts.Fewest, most), region, NextPrice.AfterBranch(region));
        Open(new Restriction(region.Restriction, most + 1, counts.Most), region, NextPrice.AfterBranch(region));
    }

    private void BranchOnLink(in Region region)
    {
        // Regions keep no choices, which keeps them small. The two ends are cheap to make again.
        Try(region.Left.Price);
        for (var i = 0; i < links.Count; i++)
        {
            left[i] = links.Chosen(i);
        }

        Try(region.Right.Price);
        var (link, widestW) = (-1, -1.0);
        for (var i = 0; i < links.Count; i++)
        {
            var stepW = Math.Abs(links.Chosen(i).LoadW - left[i].LoadW);
            (link, widestW) = links.Chosen(i).Rung != left[i].Rung && stepW > widestW ? (i, stepW) : (link, widestW);
        }

        if (link < 0)
        {
            Blend(region);
            return;
        }

        var (a, b) = (left[link].Rung, links.Chosen(link).Rung);
        var rung = a == 0 || b == 0 ? 0 : (a + b) / 2;
        var step = restrictions[region.Restriction] with { Parent = region.Restriction, Link = link };
        Open(step with { Lowest = 0, Highest = rung }, region, NextPrice.AfterBranch(region));
        Open(step with { Lowest = rung + 1, Highest = int.MaxValue }, region, NextPrice.AfterBranch(region));
    }

    /// <summary>
    /// The ends differ only in continuous powers, too finely for a price to part. Any blend of them is a choice.
    /// </summary>
    private void Blend(in Region region)
    {
        var forRate = neededNats > 0 ? ((goal.NatW * neededNats) - region.Left.WorthW) / (region.ChordSlope * region.WidthW) : 0;
        var share = Math.Clamp(double.MaxNumber((region.TargetW - region.Left.LoadW) / region.WidthW, forRate), 0, 1);
        var (nats, loadW, sending) = (0.0, 0.0, 0);
        for (var i = 0; i < links.Count; i++)
        {
            var (a, b) = (left[i], links.Chosen(i));
            var powerW = Math.Min(a.PowerW + (share * (b.PowerW - a.PowerW)), Math.Max(a.PowerW, b.PowerW));
            left[i] = a with { PowerW = powerW };
            nats += Numeric.Nats(powerW / goal.Table.FloorW[links.LinkAt(i)]);
            loadW += a.LoadW + (share * (b.LoadW - a.LoadW));
            sending += powerW > 0 ? 1 : 0;
        }

        if (Offer(new Usage(nats, loadW, sending)))
        {
            for (var i = 0; i < links.Count; i++)
            {
                powersW[links.LinkAt(i)] = left[i].PowerW;
            }
        }

        unresolvedW = Math.Max(unresolvedW, region.BoundW);
    }

    private void Open(in Restriction restriction, in Region parent, double price)
    {
        restrictions.Add(restriction);
        if (Apply(restrictions.Count - 1))
        {
            Split(parent with { Restriction = applied, Left = Point.Unknown, Right = Point.Unknown, Splits = 0 }, price);
        }
    }

    private bool Apply(int restriction) => restriction == applied || links.Restrict(restrictions, applied = restriction);

    private void Keep(Region region)
    {
        var chargeW = goal.Objective.WakeW(goal.Terms) + (deferredW * restrictions[region.Restriction].Fewest);
        if (cost.Tighten(ref region, goal.NatW * neededNats, chargeW, toBeatW))
        {
            open.Enqueue(region, -region.BoundW);
        }
    }

    private Point Try(double price)
    {
        tries++;
        var point = links.Choose(price);
        if (Offer(links.Usage))
        {
            bestPrice = point.HasLine ? price : bestPrice;
            for (var i = 0; i < links.Count; i++)
            {
                powersW[links.LinkAt(i)] = links.Chosen(i).PowerW;
            }
        }

        return point;
    }

    private bool Offer(Usage choice)
    {
        if (choice.AmplifierW > goal.Terms.CapW || choice.Nats < neededNats * (1 - Numeric.Slack))
        {
            return false;
        }

        choice = choice with { AmplifierW = goal.Terms.Curve?.SupplyAt(choice.AmplifierW) ?? choice.AmplifierW };
        var better = goal.SurplusW(choice) > goal.SurplusW(best);
        if (better)
        {
            Accept(choice);
        }

        return better;
    }

    private void Accept(in Usage choice) => (best, toBeatW) = (choice, goal.SurplusW(choice) + goal.MarginW(choice));
}
