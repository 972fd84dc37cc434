namespace Testbed.Reporting.Runs.Digests;

/// <summary>The lowest and the highest of the finite values seen.</summary>
internal sealed class Extent
{
    public double Low { get; private set; } = double.NaN;

    public double High { get; private set; } = double.NaN;

    /// <summary>Whether the values need a log axis, and can all be shown on one.</summary>
    public bool IsWide => Low > 0 && High > 50 * Low;

    public static Extent Of(IEnumerable<double> values)
    {
        var extent = new Extent();
        foreach (var value in values)
        {
            extent.Add(value);
        }

        return extent;
    }

    public void Add(double value)
    {
        if (double.IsFinite(value))
        {
            (Low, High) = (double.MinNumber(Low, value), double.MaxNumber(High, value));
        }
    }

    /// <summary>Where a value lies along an axis that spans the extent, from 0 to 1.</summary>
    public double Share(double value, bool log = false) =>
        !(High > Low) ? 0 : log ? Math.Log(value / Low) / Math.Log(High / Low) : (value - Low) / (High - Low);
}
