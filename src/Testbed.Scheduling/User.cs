namespace Testbed.Scheduling;

/// <summary>A transmitter and the links that belong to it.</summary>
public sealed record User
{
    /// <summary>What results and messages call this user.</summary>
    public required string Name { get; init; }

    /// <summary>Its links. No other user interferes with them.</summary>
    public required IReadOnlyList<Link> Links { get; init; }

    /// <summary>How much each of its bits counts.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>RF power over amplifier draw. Needed unless <see cref="PaCurve"/> or every link's levels give the draw.</summary>
    public double? PaEfficiency { get; init; }

    /// <summary>The amplifier that its links share, in place of <see cref="PaEfficiency"/>.</summary>
    public AmplifierCurve? PaCurve { get; init; }

    /// <summary>What it draws, beyond <see cref="IdleW"/>, as soon as any link is on.</summary>
    public double StaticW { get; init; }

    /// <summary>What each active link adds, apart from the amplifier.</summary>
    public double DynamicW { get; init; }

    /// <summary>What it draws whether it is scheduled or not.</summary>
    public double IdleW { get; init; }

    /// <summary>The unweighted rate that it must get.</summary>
    public double MinRateBps { get; init; }
}
