using Testbed.Benches;

namespace Testbed.Calibration;

/// <summary>Measures what the radios of a bench draw.</summary>
public static class Calibrator
{
    /// <summary>Warms the bench up, sweeps every radio and fits its draw. The radios are asleep when it returns or throws.</summary>
    public static CalibrationFile Run(Bench bench, CalibrationOptions? options = null) => throw new NotImplementedException();

    /// <summary>Keeps every radio awake and silent for the bench file's <c>warm_up</c>, and then puts them to sleep.</summary>
    public static void WarmUp(Bench bench, Action<CalibrationProgress>? progress = null) => throw new NotImplementedException();

    internal static (TimeSpan Longest, IReadOnlyList<string> Lines) Describe(Bench bench) => throw new NotImplementedException();
}
