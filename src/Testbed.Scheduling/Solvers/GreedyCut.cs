using Testbed.Scheduling.Model;

namespace Testbed.Scheduling.Solvers;

/// <summary>Links that Algorithm 1 takes or leaves together: one link, or a real user's chosen links.</summary>
/// <param name="First">Where they start in the ranking of links.</param>
/// <param name="WakeW">The user's static draw, if this group is the one that pays it.</param>
internal readonly record struct RankedGroup(int User, int First, int Count, double WakeW);

/// <summary>
/// The step that Algorithm 1 makes at both its levels: take groups in order while the next is at least as efficient.
/// </summary>
/// <param name="links">The ranking of links that the groups point into.</param>
/// <param name="natsW">What each group pays alone for a weighted nat, rising: the inverse of its efficiency.</param>
internal readonly ref struct GreedyCut(
    LinkTable table, ReadOnlySpan<int> links, ReadOnlySpan<RankedGroup> groups, ReadOnlySpan<double> natsW, double fixedW)
{
    private readonly ReadOnlySpan<int> links = links;
    private readonly ReadOnlySpan<RankedGroup> groups = groups;
    private readonly ReadOnlySpan<double> natsW = natsW;

    /// <summary>
    /// How many groups are taken. The paper solves a power control after each, which is quadratic. But the groups so far are
    /// no more efficient than the next exactly when they make no surplus at its efficiency, and once that fails it fails for
    /// all that follow. So the same cut is found by bisection, with one pass over the links for each probe.
    /// </summary>
    public int Find()
    {
        var (taken, refused) = (Math.Min(1, groups.Length), groups.Length + 1);
        while (refused - taken > 1)
        {
            // Doubling first keeps the cost in proportion to what is taken.
            var probe = Math.Min(2 * taken, (taken + refused) / 2);
            var (nats, drawW) = Fill(probe - 1, natsW[probe - 1]);
            (taken, refused) = natsW[probe - 1] * nats <= drawW ? (probe, refused) : (taken, probe);
        }

        return taken;
    }

    /// <summary>The power control: the least that the first groups, all on, can pay for a weighted nat.</summary>
    public double Control(int count)
    {
        // A link with no circuit power of its own sends nothing at its own efficiency. The next pass then fills it to the brim.
        var (nats, drawW) = Fill(count, natsW[count - 1]);
        var (natW, gain) = (drawW / nats, 1.0);
        while (gain > 1e-13)
        {
            (nats, drawW) = Fill(count, natW);
            (gain, natW) = (1 - (drawW / nats / natW), Math.Min(natW, drawW / nats));
        }

        return natW;
    }

    /// <summary>Water-fills the first groups' links for a nat worth <paramref name="natW"/>.</summary>
    public (double Nats, double DrawW) Fill(int count, double natW, Span<double> powersW = default)
    {
        var (nats, drawW) = (0.0, fixedW);
        foreach (var group in groups[..count])
        {
            ref readonly var user = ref table.Users[group.User];
            drawW += group.WakeW + (group.Count * Objective.Full.LinkW(table, user));
            foreach (var link in links.Slice(group.First, group.Count))
            {
                var setting = table.Best(link, user.LoadPerRf, user.Weight * natW);
                (nats, drawW) = (nats + (user.Weight * setting.Nats), drawW + setting.LoadW);
                if (!powersW.IsEmpty)
                {
                    powersW[link] = setting.PowerW;
                }
            }
        }

        return (nats, drawW);
    }
}
