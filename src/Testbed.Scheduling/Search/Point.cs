namespace Testbed.Scheduling.Search;

/// <summary>
/// The choice of a user's links with the most worth − price × load. No choice lies above the line through it whose slope is
/// the price. An infinite price marks the lightest or the heaviest load, and NaN a point that has not been looked for.
/// </summary>
internal readonly record struct Point(double Price, double LoadW, double WorthW, int Links)
{
    public static Point Unknown => new(double.NaN, 0, 0, 0);

    public bool IsKnown => !double.IsNaN(Price);

    public bool HasLine => double.IsFinite(Price);

    /// <summary>The most that any choice with this load can be worth.</summary>
    public double CeilingW(double loadW) => HasLine ? WorthW + (Price * (loadW - LoadW)) : double.PositiveInfinity;
}
