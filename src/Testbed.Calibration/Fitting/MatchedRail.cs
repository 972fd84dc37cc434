using MathNet.Numerics.Statistics;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;
using Testbed.Hardware.Monitors;

namespace Testbed.Calibration.Fitting;

/// <summary>
/// A monitor whose ranges have been made to agree. Each range has a zero error of its own, which would put steps into a straight
/// line.
/// Loads that were read on two ranges show the differences, and then only one range's zero remains unknown.
/// </summary>
/// <param name="Anchor">The range whose zero is taken as known, within the correction's limit.</param>
/// <param name="ZeroUsA">For each range, the standard uncertainty of its zero against the widest range's.</param>
internal sealed record MatchedRail(RailCalibration Correction, MonitorAccuracy Accuracy, int Anchor, double[] ZeroUsA)
{
    private const double Glitch = 6;

    /// <param name="known">From the datasheet, or from a zero and span that were measured on the widest range.</param>
    public static MatchedRail Of(RailCalibration known, MonitorAccuracy accuracy, int rail, IReadOnlyList<Sample> samples)
    {
        var widest = accuracy.Ranges.Count - 1;
        var pairs = (
            from sample in samples
            from own in sample.Readings.Where(reading => reading.Rail == rail && !reading.Matching && reading.Range < widest)
            from wide in sample.Readings.Where(reading => reading.Rail == rail && reading.Matching)
            select (own.Range, DifferenceA: own.CurrentA - wide.CurrentA)).ToLookup(pair => pair.Range, pair => pair.DifferenceA);
        var stepU = accuracy.CurrentStepA / Math.Sqrt(6);
        var pooledA = Math.Max(
            stepU, Robust.Sigma(pairs.SelectMany(range => range.Skip(1).Zip(range, (a, b) => a - b))) / Math.Sqrt(2));

        var (zerosA, usA) = (new double[widest + 1], new double[widest + 1]);
        for (var range = 0; range < widest; range++)
        {
            var priorA = double.Hypot(accuracy.Ranges[range].OffsetLimitA, accuracy.Ranges[widest].OffsetLimitA) / Math.Sqrt(3);
            (zerosA[range], usA[range]) = Difference([.. pairs[range]], pooledA, priorA);
        }

        // The zero that is known best, of those that the widest range has been compared with.
        double LimitA(int range) => range == widest ? known.ZeroLimitA : accuracy.Ranges[range].OffsetLimitA;
        var anchor = pairs.Select(range => range.Key).Append(widest).MinBy(range => double.Hypot(LimitA(range), 2 * usA[range]));
        var shiftA = anchor == widest ? known.ZerosA[widest] : -zerosA[anchor];

        // A radio cannot give current back, so a negative reading while it sleeps is zero error for certain.
        var asleepA = samples.Where(sample => sample.Asleep).SelectMany(sample => sample.Readings)
            .Where(reading => reading.Rail == rail && !reading.Matching)
            .Select(reading => reading.CurrentA - zerosA[reading.Range] - shiftA).DefaultIfEmpty().Median();
        shiftA += Math.Min(0, asleepA);

        // Nothing is known of a range that was never used.
        double[] shiftedA = [.. zerosA.Select((zeroA, range) => range == widest || pairs.Contains(range) ? zeroA + shiftA : 0)];
        return new MatchedRail(known with { ZerosA = shiftedA, ZeroLimitA = LimitA(anchor) }, accuracy, anchor, usA);
    }

    /// <summary>The mean difference, drawn towards zero as far as the datasheet says more than a few noisy pairs do.</summary>
    private static (double MeanA, double U) Difference(double[] differencesA, double pooledA, double priorA)
    {
        if (differencesA.Length == 0 || priorA == 0)
        {
            return (0, priorA);
        }

        var medianA = differencesA.Median();
        var sigmaA = Math.Max(pooledA, Robust.Sigma(differencesA.Select(differenceA => differenceA - medianA)));
        var keptA = Array.FindAll(differencesA, differenceA => Math.Abs(differenceA - medianA) <= Glitch * sigmaA);
        var variance = sigmaA * sigmaA / keptA.Length;
        var trust = priorA * priorA / ((priorA * priorA) + variance);
        return (trust * keptA.Average(), Math.Sqrt(trust * variance));
    }
}
