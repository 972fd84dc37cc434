using MathNet.Numerics.Distributions;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Comparing;

/// <summary>One quantity in two calibrations.</summary>
/// <param name="Field">
/// A field of the file. For <c>curve_w</c> and <c>output_w</c>, the point that moved most against its limit.
/// </param>
/// <param name="AtW">That point's setting, or its RF output if the calibrations have no settings.</param>
/// <param name="Limit">The largest difference that the two uncertainties explain.</param>
internal sealed record Change(string Radio, string Field, double? AtW, double Old, double New, double Limit)
{
    public bool Moved => Math.Abs(New - Old) > Limit;
}

/// <summary>What differs between two calibrations.</summary>
/// <param name="Differences">What is not a number: radios, devices, models and the plan.</param>
internal sealed record Comparison(IReadOnlyList<Change> Changes, IReadOnlyList<string> Differences)
{
    // A cable that has been unscrewed and screwed on again is no better than this.
    private const double OutputRepeatability = 0.005;

    public bool Moved => Changes.Any(change => change.Moved);

    public static Comparison Of(CalibrationFile old, CalibrationFile fresh)
    {
        var pairs = old.Radios.Join(fresh.Radios, radio => radio.Name, radio => radio.Name, (a, b) => (Old: a, New: b)).ToArray();
        if (pairs.Length == 0)
        {
            throw new Files.InputException(
                $"{old.Source} and {fresh.Source} have no radio of the same name, so there is nothing to compare.");
        }

        // Among hundreds of numbers, one in twenty would pass a 95 % limit by chance. This keeps that chance for all of them.
        var count = pairs.Sum(pair => pair.New.Estimates().Length + pair.New.Curve.Count + pair.New.Settings.Count);
        var sigmas = Normal.InvCDF(0, 1, 1 - (0.025 / count));
        var changes = pairs.SelectMany(pair => Estimates(pair.Old, pair.New, sigmas).Concat(Curves(pair.Old, pair.New, sigmas)));
        return new Comparison([.. changes], [.. Lists(old, fresh), .. pairs.SelectMany(pair => Facts(pair.Old, pair.New))]);
    }

    private static IEnumerable<Change> Estimates(RadioCalibration old, RadioCalibration fresh, double sigmas) =>
        from pair in old.Estimates().Zip(fresh.Estimates())
        let a = pair.First.Estimate
        let b = pair.Second.Estimate
        where a is not null && b is not null
        where old.Model == fresh.Model || pair.First.Field is not ("p_sta_w" or "p_dyn_w")
        select Between(old.Name, pair.First.Field, null, a, b, sigmas);

    /// <summary>An interval that does not state its random part, as a table's, is all random.</summary>
    private static Change Between(string radio, string field, double? atW, Estimate old, Estimate fresh, double sigmas)
    {
        var chance = sigmas / 1.96 * double.Hypot(old.RandomU95 ?? old.U95, fresh.RandomU95 ?? fresh.U95);
        return new Change(radio, field, atW, old.Value, fresh.Value, Math.Max(double.Hypot(old.U95, fresh.U95), chance));
    }

    private static IEnumerable<Change> Curves(RadioCalibration old, RadioCalibration fresh, double sigmas)
    {
        var common = (
            from a in old.Settings
            join b in fresh.Settings on (float)a.SettingW equals (float)b.SettingW
            select (Old: a, New: b)).ToArray();
        var outputs =
            from pair in common
            let share = double.Hypot(OutputRepeatability, sigmas * double.Hypot(pair.Old.RelativeU, pair.New.RelativeU))
            select new Change(old.Name, "output_w", pair.Old.SettingW, pair.Old.RfW, pair.New.RfW, share * pair.Old.RfW);
        return Worst(Draws(old, fresh, common, sigmas)).Concat(old.OutputSource == fresh.OutputSource ? Worst(outputs) : []);
    }

    /// <summary>At the same setting where there is one, since an error in its output would look like a change of draw.</summary>
    private static IEnumerable<Change> Draws(
        RadioCalibration old, RadioCalibration fresh, (SettingOutput Old, SettingOutput New)[] common, double sigmas)
    {
        if (old.Curve.Count == 0 || fresh.Curve.Count == 0 || LacksIntervals(old) || LacksIntervals(fresh))
        {
            return [];
        }

        var (before, after) = (Along(old), Along(fresh));
        Change At(double atW, double oldRfW, double newRfW) =>
            Between(old.Name, "curve_w", atW, before(oldRfW), after(newRfW), sigmas);

        var beyond = old.Curve.Select(point => point.RfW)
            .Where(rfW => rfW >= fresh.Curve[0].RfW && rfW <= fresh.Curve[^1].RfW && common.All(pair => rfW > pair.Old.RfW));
        return common.Select(pair => At(pair.Old.SettingW, pair.Old.RfW, pair.New.RfW))
            .Concat(beyond.Select(rfW => At(rfW, rfW, rfW)));
    }

    private static IEnumerable<Change> Worst(IEnumerable<Change> changes) =>
        changes.OrderByDescending(change => Math.Abs(change.New - change.Old) / Math.Max(change.Limit, 1e-30)).Take(1);

    private static bool LacksIntervals(RadioCalibration radio) =>
        radio.Curve.Count > 0 && radio.Curve.All(point => point.U95W is null);

    /// <summary>The draw at an output. In a sweep, the noise of one measurement bounds its random part.</summary>
    private static Func<double, Estimate> Along(RadioCalibration radio)
    {
        double[] knotsW = [.. radio.Curve.Select(point => point.RfW)];
        var supply = new Polyline(knotsW, [.. radio.Curve.Select(point => point.SupplyW)]);
        var u95 = new Polyline(knotsW, [.. radio.Curve.Select(point => point.U95W ?? 0)]);
        return rfW =>
        {
            var (drawW, u95W) = (supply.At(rfW), u95.At(rfW));
            var noiseW = 1.96 * radio.Quality?.Noise?.At(drawW);
            return new Estimate(drawW, u95W) { RandomU95 = Math.Min(u95W, noiseW ?? u95W) };
        };
    }

    private static IEnumerable<string> Lists(CalibrationFile old, CalibrationFile fresh)
    {
        IEnumerable<string> OnlyIn(CalibrationFile one, CalibrationFile other) => one.Radios.Select(radio => radio.Name)
            .Except(other.Radios.Select(radio => radio.Name)).Select(name => $"{name} is only in {one.Source}.");
        var plans = (old.Provenance?.Plan, fresh.Provenance?.Plan) is ({ } a, { } b) && a != b
            ? [$"The plan was {a}, and is {b}."]
            : Array.Empty<string>();
        return [.. OnlyIn(old, fresh), .. OnlyIn(fresh, old), .. plans];
    }

    private static IEnumerable<string> Facts(RadioCalibration old, RadioCalibration fresh)
    {
        if (old.Device is not null && fresh.Device is not null && old.Device != fresh.Device)
        {
            yield return $"{old.Name} was the device {old.Device}, and is {fresh.Device}.";
        }

        if (old.Model != fresh.Model)
        {
            yield return $"{old.Name} went from {Wording.Of(old.Model)} to {Wording.Of(fresh.Model)}, "
                + "so its p_sta_w and p_dyn_w are not compared.";
        }

        if (LacksIntervals(old) || LacksIntervals(fresh))
        {
            yield return $"{old.Name}'s curve is not compared: it has no intervals, which in a table take repeats.";
        }

        var pairs = old.Estimates().Zip(fresh.Estimates());
        foreach (var (before, after) in pairs.Where(pair => (pair.First.Estimate is null) != (pair.Second.Estimate is null)))
        {
            yield return $"{old.Name}'s {before.Field} is known only in the {(after.Estimate is null ? "old" : "new")} one.";
        }
    }
}
