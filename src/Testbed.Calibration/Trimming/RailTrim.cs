using Testbed.Calibration.Format;
using Testbed.Files;
using static System.FormattableString;

namespace Testbed.Calibration.Trimming;

/// <summary>One monitor against references, and the zero and span that follow.</summary>
/// <param name="Serial">The radio's, since a monitor has none of its own.</param>
internal sealed record RailTrim(
    string Radio, string Rail, string Serial, string Chip, double ShuntOhm, IReadOnlyList<TrimPoint> Points)
{
    // A correction this many times the datasheet's limit is a wrong shunt or a slip of the keyboard.
    private const double Implausible = 3;

    /// <summary>Corrects what the points can, and keeps the datasheet's limits for the rest.</summary>
    /// <exception cref="InputException">A correction is far larger than the monitor and its shunt can be wrong.</exception>
    public RailCalibration Improve(RailCalibration sheet)
    {
        var result = sheet with { TrimmedAt = Points.Select(point => (DateTimeOffset?)point.At).Min() };
        var currents = Points.Where(point => point.True.CurrentA is not null).OrderBy(point => point.True.CurrentA).ToArray();
        result = currents.Length == 0 ? result : ImproveCurrent(result, currents[0], currents[^1]);
        return Points.LastOrDefault(point => point.True.BusV is not null) is { } voltage
            ? ImproveVoltage(result, voltage)
            : result;
    }

    private static Dictionary<string, double> Swap(
        RailCalibration rail, string[] gone, params (string Source, double Limit)[] added) =>
        rail.ScaleLimits.Where(limit => !gone.Contains(limit.Key))
            .Concat(added.Select(term => KeyValuePair.Create(term.Source, term.Limit))).ToDictionary();

    private RailCalibration ImproveCurrent(RailCalibration rail, TrimPoint low, TrimPoint high)
    {
        var (lowA, highA) = (low.True.CurrentA!.Value, high.True.CurrentA!.Value);
        string[] sources = [Datasheet.Shunt, Datasheet.CurrentGain];
        var limits = Array.ConvertAll(sources, source => rail.ScaleLimits[source]);
        var (gainLimit, sheetZeroA) = (limits.Sum(), rail.ZeroLimitA);
        if (highA > 0)
        {
            // A single point is joined to the origin, which is as uncertain as the datasheet's zero.
            var (fromA, fromReadA, fromLimitA) = highA > lowA
                ? (lowA, low.ReadA, low.ReadLimitA + (lowA * low.True.CurrentLimit))
                : (0, 0, sheetZeroA);
            var gain = (highA - fromA) / (high.ReadA - fromReadA);
            var (meter, reading) = (
                high.True.CurrentLimit * highA / (highA - fromA), double.Hypot(high.ReadLimitA, fromLimitA) / (highA - fromA));
            Require(
                Math.Abs((1 / gain) - 1) <= Math.Min(0.4, Implausible * (gainLimit + meter)) + (Implausible * reading),
                Invariant($"reads {high.ReadA:G5} A for {highA:G5} A")
                + (highA > lowA ? Invariant($", and {low.ReadA:G5} A for {lowA:G5} A") : ""));
            if (double.Hypot(meter, reading) < double.Hypot(limits[0], limits[1]))
            {
                rail = rail with
                {
                    CurrentGain = gain,
                    ScaleLimits = Swap(rail, sources, ("reference current", meter), ("current span", reading)),
                };
                gainLimit = meter + reading;
            }
        }

        var (zeroA, zeroLimitA) = (
            low.ReadA - (lowA / rail.CurrentGain), low.ReadLimitA + (lowA * (gainLimit + low.True.CurrentLimit)));
        if (zeroLimitA >= sheetZeroA || (lowA > 0 && lowA == highA && rail.CurrentGain != 1))
        {
            return rail;
        }

        Require(Math.Abs(zeroA) <= Implausible * (sheetZeroA + zeroLimitA), Invariant($"reads {low.ReadA:G5} A for {lowA:G5} A"));
        return rail with { ZerosA = [.. rail.ZerosA.Select(_ => zeroA)], ZeroLimitA = zeroLimitA };
    }

    private RailCalibration ImproveVoltage(RailCalibration rail, TrimPoint point)
    {
        var (trueV, meter) = (point.True.BusV!.Value, point.True.VoltageLimit);
        var (gain, reading, sheet) = (
            trueV / point.ReadV, point.ReadLimitV / trueV, rail.ScaleLimits[Datasheet.BusGain] + (rail.BusZeroLimitV / trueV));
        Require(
            Math.Abs(gain - 1) <= Math.Min(0.4, Implausible * (sheet + meter + reading)),
            Invariant($"reads {point.ReadV:G5} V for {trueV:G5} V"));

        // A rail's voltage hardly moves, so one point covers the zero as well as the gain.
        return double.Hypot(meter, reading) >= sheet ? rail : rail with
        {
            BusGain = gain,
            BusZeroLimitV = 0,
            ScaleLimits = Swap(rail, [Datasheet.BusGain], ("reference voltage", meter), ("voltage span", reading)),
        };
    }

    private void Require(bool plausible, string reading)
    {
        if (!plausible)
        {
            throw new InputException(
                $"{Radio}/{Rail} {reading}, which is more than its monitor and shunt can be wrong by. "
                + "Check the reference, the load, and the shunt in the bench file.");
        }
    }
}
