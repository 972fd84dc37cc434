using Testbed.Scheduling.Model;

namespace Testbed.Scheduling.Search;

/// <summary>
/// One user's links, set free of each other by a price on their total load (a Lagrangian relaxation).
/// They are held strongest first, and dead ones are left out.
/// </summary>
internal sealed class PricedLinks
{
    private LinkTable table = null!;
    private Slot[] slots = [];
    private double[] keys = [];
    private int[] order = [];
    private double loadPerRf;
    private bool allAlike;
    private int fewest;
    private int most;

    public int Count { get; private set; }

    /// <summary>What a link adds to worth and load.</summary>
    public LinkTerms Terms { get; set; }

    /// <summary>What the last <see cref="Choose"/> came to, with the links' own loads in place of an amplifier's draw.</summary>
    public Usage Usage { get; private set; }

    public void Load(LinkTable links, in UserTerms user)
    {
        (table, loadPerRf, Count, allAlike) = (links, user.LoadPerRf, 0, true);
        Numeric.Reserve(ref slots, user.Count);
        Numeric.Reserve(ref keys, user.Count);
        Numeric.Reserve(ref order, user.Count);
        for (var link = user.Start; link < user.End; link++)
        {
            (keys[Count], order[Count]) = (table.FloorW[link], link);
            Count += table.MaxW[link] > 0 ? 1 : 0;
        }

        keys.AsSpan(0, Count).Sort(order.AsSpan(0, Count));
        for (var i = 0; i < Count; i++)
        {
            slots[i] = new Slot { Link = order[i], Rungs = table.Rungs(order[i]), IsLikePrevious = i > 0 && Alike(i - 1, i) };
            allAlike &= i == 0 || slots[i].IsLikePrevious;
        }
    }

    /// <summary>The last choice for the i-th strongest link; all zero if it is off.</summary>
    public Setting Chosen(int i) => slots[i].IsOn ? slots[i].Setting : default;

    public int LinkAt(int i) => slots[i].Link;

    /// <summary>Applies a chain of decisions, and returns whether any choice is left.</summary>
    public bool Restrict(List<Restriction> restrictions, int index)
    {
        var links = slots.AsSpan(0, Count);
        (fewest, most) = (restrictions[index].Fewest, restrictions[index].Most);
        for (var i = 0; i < links.Length; i++)
        {
            (links[i].Lowest, links[i].Highest) = (allAlike && i < fewest ? 1 : 0, allAlike && i >= most ? 0 : links[i].Rungs);
        }

        for (; index >= 0; index = restrictions[index].Parent)
        {
            if (restrictions[index] is { Link: >= 0 } step)
            {
                ref var slot = ref links[step.Link];
                (slot.Lowest, slot.Highest) = (Math.Max(slot.Lowest, step.Lowest), Math.Min(slot.Highest, step.Highest));
            }
        }

        // Of two links with the same settings, the stronger never needs the lower one: swapping would add rate for nothing.
        for (int i = 1, j = links.Length - 1; j > 0; i++, j--)
        {
            links[i].Highest = links[i].IsLikePrevious ? Math.Min(links[i].Highest, links[i - 1].Highest) : links[i].Highest;
            links[j - 1].Lowest = Math.Max(links[j - 1].Lowest, links[j].IsLikePrevious ? links[j].Lowest : 0);
        }

        var (forced, allowed, consistent) = (0, 0, true);
        foreach (ref readonly var slot in links)
        {
            (forced, allowed) = (forced + Math.Sign(slot.Lowest), allowed + Math.Sign(slot.Highest));
            consistent &= slot.Lowest <= slot.Highest;
        }

        return consistent && forced <= most && allowed >= fewest;
    }

    /// <summary>Makes the choice with the most worth − price × load.</summary>
    public Point Choose(double price)
    {
        var terms = Terms;
        var links = slots.AsSpan(0, Count);
        var waterW = price <= 0 || !terms.CountsLoad ? double.PositiveInfinity : terms.NatW / price;
        var on = 0;
        for (var i = 0; i < links.Length; i++)
        {
            ref var slot = ref links[i];
            var gainW = double.NegativeInfinity;
            if (slot.Highest > 0)
            {
                slot.Setting = table.Best(slot.Link, loadPerRf, waterW, Math.Max(slot.Lowest, 1), slot.Highest);
                var loadW = terms.LoadW(slot.Setting.LoadW, 1);
                gainW = slot.Lowest > 0 ? double.PositiveInfinity
                    : double.IsFinite(price) ? terms.WorthW(slot.Setting.Nats, 1) - (price * loadW)
                    : -Math.Sign(price) * loadW;
            }

            (keys[i], slot.IsOn) = (-gainW, gainW > 0);
            on += gainW > 0 ? 1 : 0;
        }

        if (on < fewest || on > most)
        {
            on = Math.Clamp(on, fewest, most);
            KeepBest(on);
        }

        var (nats, ownW, sending) = (0.0, 0.0, 0);
        foreach (ref readonly var slot in links)
        {
            if (slot.IsOn)
            {
                (nats, ownW) = (nats + slot.Setting.Nats, ownW + slot.Setting.LoadW);
                sending += slot.Setting.PowerW > 0 ? 1 : 0;
            }
        }

        Usage = new Usage(nats, ownW, sending);
        return new Point(price, terms.LoadW(ownW, on), terms.WorthW(nats, on), on);
    }

    private void KeepBest(int count)
    {
        for (var i = 0; i < Count; i++)
        {
            order[i] = i;
        }

        keys.AsSpan(0, Count).Sort(order.AsSpan(0, Count));
        for (var rank = 0; rank < Count; rank++)
        {
            slots[order[rank]].IsOn = rank < count;
        }
    }

    private bool Alike(int i, int j)
    {
        var (a, b) = (order[i], order[j]);
        return table.MinW[a] == table.MinW[b] && table.MaxW[a] == table.MaxW[b] && table.Levels?[a] == table.Levels?[b];
    }

    private record struct Slot(int Link, int Rungs, bool IsLikePrevious, int Lowest, int Highest, bool IsOn, Setting Setting);
}

/// <summary>How links count towards the two totals of a <see cref="Point"/>.</summary>
/// <param name="NatW">The draw that a nat of rate is worth.</param>
/// <param name="ChargeW">What each active link takes from the worth.</param>
/// <param name="CircuitW">What each active link adds to the load.</param>
internal readonly record struct LinkTerms(double NatW, double ChargeW, double CircuitW, bool CountsLoad)
{
    public double WorthW(double nats, int links) => (NatW * nats) - (ChargeW * links);

    public double LoadW(double ownW, int links) => (CountsLoad ? ownW : 0) + (CircuitW * links);
}
