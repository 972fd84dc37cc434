using Testbed.Benches.Measuring;

namespace Testbed.Benches.Checking;

/// <summary>A rail's mean reading in one measurement.</summary>
/// <param name="NoiseW">How far the draw may seem to move with no change of load: noise, resolution and slow drift.</param>
internal readonly record struct RailLevel(double CurrentA, double BusV, double NoiseW)
{
    public double PowerW => CurrentA * BusV;

    public static RailLevel Of(Measurement measurement, BenchRadio radio, int rail)
    {
        var samples = measurement.Draws[radio.Index].Rails[rail];
        var (currentA, busV) = (samples.Average(sample => sample.CurrentA), samples.Average(sample => sample.BusV));
        var spreadA = samples.Max(sample => sample.CurrentA) - samples.Min(sample => sample.CurrentA);
        return new RailLevel(
            currentA, busV, busV * (spreadA + (3 * radio.Rails[rail].Accuracy.CurrentStepA) + (0.005 * Math.Abs(currentA))));
    }
}
