using Testbed.Scheduling.Model;

namespace Testbed.Scheduling.Solvers;

/// <summary>
/// Algorithm 1 of Wu, Tao and Chen, in O(M log M) for M links. Its proofs need only that links are independent, so it is
/// exact with minimum powers, levels and measured draws too. Efficiencies are held inverted, as draw per weighted nat.
/// </summary>
internal sealed class DivideAndConquer
{
    private int[] links = [];
    private double[] linkNatsW = [];
    private RankedGroup[] singles = [];
    private RankedGroup[] groups = [];
    private double[] groupNatsW = [];
    private int groupCount;

    /// <summary>Whether the links are independent and every schedule draws some circuit power.</summary>
    public static bool Fits(LinkTable table)
    {
        var fits = !table.IsCoupled;
        foreach (ref readonly var user in table.Users.AsSpan())
        {
            fits &= Objective.Full.FixedW(table) + user.StaticW + Objective.Full.LinkW(table, user) > 0;
        }

        return fits;
    }

    /// <summary>Fills in the schedule, and returns how many real and virtual users it took.</summary>
    public int Solve(LinkTable table, Schedule schedule)
    {
        Numeric.Reserve(ref links, table.Length);
        Numeric.Reserve(ref linkNatsW, table.Length);
        Numeric.Reserve(ref singles, table.MostLinks);
        Numeric.Reserve(ref groups, table.Length);
        Numeric.Reserve(ref groupNatsW, table.Length);
        groupCount = 0;
        for (var k = 0; k < table.Users.Length; k++)
        {
            AddUser(table, k);
        }

        groupNatsW.AsSpan(0, groupCount).Sort(groups.AsSpan(0, groupCount));
        var system = Ranking(table);
        var taken = system.Find();
        if (taken > 0)
        {
            system.Fill(taken, system.Control(taken), schedule.Powers);
        }

        schedule.Score();
        return taken;
    }

    /// <summary>Solves a problem that <see cref="Fits"/>, and returns its real and virtual users, best first.</summary>
    public static IReadOnlyList<RankedUser> Explain(Problem problem)
    {
        var (solver, table, schedule) = (new DivideAndConquer(), problem.Table, new Schedule());
        schedule.Reset(table);
        var taken = solver.Solve(table, schedule);
        var seen = new HashSet<int>();
        return [.. solver.groups.Take(solver.groupCount).Select((group, rank) => new RankedUser(
            group.User,
            IsVirtual: !seen.Add(group.User),
            [.. Enumerable.Range(group.First, group.Count).Select(i =>
                new RankedLink(solver.links[i] - table.Users[group.User].Start, table.BpsPerNat / solver.linkNatsW[i]))],
            table.BpsPerNat / solver.groupNatsW[rank],
            IsTaken: rank < taken,
            IsWorkedOut(rank, taken) ? table.BpsPerNat / solver.Ranking(table).Control(rank + 1) : null))];
    }

    /// <summary>
    /// A power control for every rank would be quadratic, so only the first ranks and those at the cut get one.
    /// </summary>
    private static bool IsWorkedOut(int rank, int taken) => rank <= taken && (rank < 200 || rank >= taken - 1);

    /// <summary>The least that a link alone can pay for a weighted nat.</summary>
    private static double LinkNatW(LinkTable table, in UserTerms user, int link)
    {
        var (linkW, floorW) = (Objective.Full.LinkW(table, user), table.FloorW[link] * user.LoadPerRf);
        if (linkW == 0 && table.MinW[link] == 0)
        {
            return floorW / user.Weight;
        }

        // The first water is right for a weak link, and within a small factor for a strong one.
        var (natW, gain) = (double.PositiveInfinity, 1.0);
        for (var waterW = (floorW * (1 + 1e-9)) + Math.Sqrt(2 * floorW * linkW) + (linkW / 6); gain > 1e-13; waterW = natW)
        {
            var setting = table.Best(link, user.LoadPerRf, waterW);
            var paidW = (linkW + setting.LoadW) / setting.Nats;
            (gain, natW) = (1 - (paidW / natW), Math.Min(natW, paidW));
        }

        return natW / user.Weight;
    }

    /// <summary>
    /// Lines 2 to 13: ranks a user's links, keeps those that raise its efficiency, and makes virtual users of the rest.
    /// </summary>
    private void AddUser(LinkTable table, int k)
    {
        ref readonly var user = ref table.Users[k];
        var count = 0;
        for (var link = user.Start; link < user.End; link++)
        {
            if (table.MaxW[link] > 0 && LinkNatW(table, user, link) is < double.PositiveInfinity and var natW)
            {
                (links[user.Start + count], linkNatsW[user.Start + count]) = (link, natW);
                singles[count] = new RankedGroup(k, user.Start + count, 1, 0);
                count++;
            }
        }

        if (count == 0)
        {
            return;
        }

        var natsW = linkNatsW.AsSpan(user.Start, count);
        natsW.Sort(links.AsSpan(user.Start, count));
        var alone = new GreedyCut(table, links, singles.AsSpan(0, count), natsW, user.StaticW);
        var kept = user.StaticW == 0 ? 1 : alone.Find();
        var userNatW = user.StaticW == 0 ? natsW[0] : alone.Control(kept);
        Add(new RankedGroup(k, user.Start, kept, user.StaticW), userNatW);
        for (var i = kept; i < count; i++)
        {
            // Lemma 1 puts a virtual user after its real one. A tie or rounding must not undo that.
            Add(singles[i], Math.Max(natsW[i], Math.BitIncrement(userNatW)));
        }
    }

    private GreedyCut Ranking(LinkTable table) =>
        new(table, links, groups.AsSpan(0, groupCount), groupNatsW, Objective.Full.FixedW(table));

    private void Add(RankedGroup group, double natW)
    {
        (groups[groupCount], groupNatsW[groupCount]) = (group, natW);
        groupCount++;
    }
}
