using MathNet.Numerics.Statistics;
using Testbed.Benches;
using Testbed.Calibration.Sweeping;
using Testbed.Files;

namespace Testbed.Calibration.Trimming;

/// <summary>Reads one monitor for long enough to compare it with a reference. Nothing transmits.</summary>
internal static class TrimReader
{
    private const int LeastReadings = 8;

    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(85);

    /// <param name="name">A radio with one rail, or <c>radio/rail</c>.</param>
    public static (BenchRadio Radio, int Rail) Find(Bench bench, string name)
    {
        var rails = bench.Radios.SelectMany(radio =>
            radio.Rails.Select((rail, index) => (Radio: radio, Index: index, rail.Spec.Device))).ToArray();
        return Array.FindAll(rails, rail => rail.Device == name || rail.Radio.Name == name) is [var found]
            ? (found.Radio, found.Index)
            : throw new InputException(
                $"'{name}' is not one rail of {bench.File.Path}. "
                + $"Name one of: {string.Join(", ", rails.Select(rail => rail.Device))}.");
    }

    /// <param name="awake">
    /// Whether a user is awake, or an access point has all its chains on. Otherwise it draws its least.
    /// </param>
    public static TrimPoint Read(
        Bench bench, BenchRadio radio, int rail, bool awake, TimeSpan hold, Reference reference, DateTimeOffset now)
    {
        var setting = Point.ToSetting(bench, other => other.IsAp ? new Point(awake && other == radio ? radio.Links : 0)
            : awake && other == radio ? new Point(0)
            : Point.Sleep);
        var probes = new[] { new Probe(bench.File.Timing.Settle, Window, WidestRange: true) };
        var recorder = new Recorder(bench, journal: null);
        var readings = Enumerable.Range(0, Math.Max(LeastReadings, (int)(hold / (Window + bench.File.Timing.Settle))))
            .Select(_ =>
                Array.Find(
                    recorder.Take(setting, probes).Shots[0].Readings[radio.Index], reading => reading.Rail == rail)!).ToArray();
        bench.Sleep();

        // Half a step of rounding may stay however many readings there are.
        static (double Mean, double Limit) Summary(IEnumerable<double> values, double step) =>
            (values.Mean(), double.Hypot(step / 2, Math.Sqrt(3.0 / values.Count()) * values.StandardDeviation()));
        var accuracy = radio.Rails[rail].Accuracy;
        var (currentA, limitA) = Summary(readings.Select(reading => reading.CurrentA), accuracy.CurrentStepA);
        var (busV, limitV) = Summary(readings.Select(reading => reading.BusV), accuracy.BusStepV);
        return new TrimPoint(now, currentA, limitA, busV, limitV, reference);
    }
}
