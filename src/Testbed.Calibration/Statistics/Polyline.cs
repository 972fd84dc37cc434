namespace Testbed.Calibration.Statistics;

/// <summary>Straight lines between points, and level beyond the ends.</summary>
/// <param name="xs">Rising.</param>
internal sealed class Polyline(double[] xs, double[] ys)
{
    public double At(double x)
    {
        var (index, share) = Locate(xs, x);
        return share == 0 ? ys[index] : ys[index] + (share * (ys[index + 1] - ys[index]));
    }

    /// <summary>The point at or before <paramref name="x"/>, and how far it is from there to the next.</summary>
    public static (int Index, double Share) Locate(double[] xs, double x)
    {
        var found = Array.BinarySearch(xs, x);
        var next = ~found;
        return found >= 0 ? (found, 0)
            : next == 0 ? (0, 0)
            : next == xs.Length ? (next - 1, 0)
            : (next - 1, (x - xs[next - 1]) / (xs[next] - xs[next - 1]));
    }
}
