namespace Testbed.Scheduling.Solvers;

/// <summary>A user that <see cref="VectorWaterFilling"/> has not ruled out yet.</summary>
/// <param name="SurfacePerNatW">Weight × ξ: turns the value of a nat into the surface that its links fill up to.</param>
/// <param name="IsUncapped">Whether no link was at its maximum when the logarithms were taken.</param>
internal record struct Candidate(
    int Index,
    int Start,
    int Count,
    double Weight,
    double LoadPerRf,
    double SurfacePerNatW,
    double WakeW,
    double LinkW,
    double LowestFloorW,
    bool HasLogs,
    bool IsUncapped)
{
    /// <summary>Whether it would not pay for waking even if every link were as good as its best, and had no maximum.</summary>
    public readonly bool IsHopeless(double natW)
    {
        // A double's bits, read as an integer, are its binary logarithm less at most 0.0861.
        var surfaceW = natW * SurfacePerNatW;
        var mostNats =
            ((BitConverter.DoubleToInt64Bits(surfaceW / LowestFloorW) / (double)(1L << 52)) - 1023 + 0.0861) * 0.6931472;
        var mostGainW = (LoadPerRf * ((surfaceW * (mostNats - 1)) + LowestFloorW)) - LinkW;
        return surfaceW <= LowestFloorW || Count * mostGainW <= WakeW;
    }
}
