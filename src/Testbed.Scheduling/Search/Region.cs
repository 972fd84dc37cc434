namespace Testbed.Scheduling.Search;

/// <summary>The choices within one <see cref="Restriction"/> whose load lies in a range between two points.</summary>
internal record struct Region(int Restriction, Point Left, Point Right, double FromW, double ToW, int Splits, double BoundW)
{
    /// <summary>The load at which the bound is reached.</summary>
    public double TargetW { get; set; }

    /// <summary>What holds the bound at that load.</summary>
    public Target Target { get; set; }

    public readonly double WidthW => Right.LoadW - Left.LoadW;

    public readonly double ChordSlope => (Right.WorthW - Left.WorthW) / WidthW;

    /// <summary>How far above the chord between the two points a third can lie.</summary>
    public readonly double HeadroomW
    {
        get
        {
            var (over, under) = (Left.Price - ChordSlope, ChordSlope - Right.Price);
            return WidthW > 0 && over > 0 && under > 0 ? WidthW / ((1 / over) + (1 / under)) : 0;
        }
    }
}

internal enum Target
{
    /// <summary>A knot of the amplifier's curve, or an end of the range.</summary>
    Corner,

    /// <summary>The crossing of the two points' lines.</summary>
    Crossing,

    /// <summary>The lightest load that might carry the minimum rate.</summary>
    MinimumRate,
}

/// <summary>One branching decision, on top of its parent's: how many links are on, and the rungs left to one of them.</summary>
internal readonly record struct Restriction(int Parent, int Fewest, int Most, int Link = -1, int Lowest = 0, int Highest = 0);
