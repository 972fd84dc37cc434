using MathNet.Numerics.Distributions;
using Testbed.Calibration.Format;
using Testbed.Calibration.Statistics;

namespace Testbed.Calibration.Comparing;

/// <summary>One quantity in two calibrations.</summary>
/// <param name="Field">A field of the file. For <c>curve_w</c> and <c>output_w</c>, the point that moved most against its limit.</param>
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
            throw new Files.InputException($"{old.Source} and {fresh.Source} have no radio of the same name, so there is nothing to compare.");
        }

        // Among hundreds of numbers, one in twenty would pass a 95 % limit by chance. This keeps that chance for them all together.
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
        let chance = sigmas / 1.96 * double.Hypot(a.RandomU95 ?? 0, b.RandomU95 ?? 0)
        select new Change(old.Name, pair.First.Field, null, a.Value, b.Value, Math.Max(double.Hypot(a.U95, b.U95), chance));

    private static IEnumerable<Change> Curves(RadioCalibration old, RadioCalibration fresh, double sigmas)
    {
        var common = old.Settings.Join(fresh.Settings, one => (float)one.SettingW, one => (float)one.SettingW, (a, b) => (Old: a, New: b)).ToArray();
        var outputs = common.Select(pair => new Change(
            old.Name,
            "output_w",
            pair.Old.SettingW,
            pair.Old.RfW,
            pair.New.RfW,
            pair.Old.RfW * double.Hypot(OutputRepeatability, sigmas * double.Hypot(pair.Old.RelativeU, pair.New.RelativeU))));
        IEnumerable<Change> draws = [];
        if (old.Curve.Count > 0 && fresh.Curve.Count > 0)
        {
            // At the same setting, since an error in measuring its output would look like a change of draw.
            var points = common.Select(pair => (AtW: pair.Old.SettingW, OldW: pair.Old.RfW, NewW: pair.New.RfW)).Concat(old.Curve
                .Where(point => point.RfW >= fresh.Curve[0].RfW && point.RfW <= fresh.Curve[^1].RfW && common.All(pair => point.RfW > pair.Old.RfW))
                .Select(point => (point.RfW, point.RfW, point.RfW)));
            var (before, after) = (Along(old), Along(fresh));
            draws = points.Select(point => new Change(
                old.Name,
                "curve_w",
                point.Item1,
                before.Supply.At(point.Item2),
                after.Supply.At(point.Item3),
                double.Hypot(before.U95.At(point.Item2), after.U95.At(point.Item3))));
        }

        return Worst(draws).Concat(old.OutputSource == fresh.OutputSource ? Worst(outputs) : []);
    }

    private static IEnumerable<Change> Worst(IEnumerable<Change> changes) =>
        changes.OrderByDescending(change => Math.Abs(change.New - change.Old) / Math.Max(change.Limit, 1e-30)).Take(1);

    private static (Polyline Supply, Polyline U95) Along(RadioCalibration radio)
    {
        double[] rfW = [.. radio.Curve.Select(point => point.RfW)];
        return (new(rfW, [.. radio.Curve.Select(point => point.SupplyW)]), new(rfW, [.. radio.Curve.Select(point => point.U95W ?? 0)]));
    }

    private static IEnumerable<string> Lists(CalibrationFile old, CalibrationFile fresh)
    {
        IEnumerable<string> OnlyIn(CalibrationFile one, CalibrationFile other) => one.Radios.Select(radio => radio.Name)
            .Except(other.Radios.Select(radio => radio.Name)).Select(name => $"{name} is only in {one.Source}.");
        var plans = (old.Provenance?.Plan, fresh.Provenance?.Plan) is ({ } a, { } b) && a != b ? [$"The plan was {a}, and is {b}."] : Array.Empty<string>();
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
            yield return $"{old.Name} went from {Wording.Of(old.Model)} to {Wording.Of(fresh.Model)}, so its p_sta_w and p_dyn_w are not compared.";
        }

        foreach (var (before, after) in old.Estimates().Zip(fresh.Estimates()).Where(pair => pair.First.Estimate is null != pair.Second.Estimate is null))
        {
            yield return $"{old.Name}'s {before.Field} is known only in the {(after.Estimate is null ? "old" : "new")} calibration.";
        }
    }
}
