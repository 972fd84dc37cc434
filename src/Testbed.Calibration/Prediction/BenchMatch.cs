using Testbed.Benches;
using Testbed.Calibration.Format;
using Testbed.Files;
using static System.FormattableString;

namespace Testbed.Calibration.Prediction;

/// <summary>Decides whether a calibration is of the bench in hand.</summary>
internal static class BenchMatch
{
    private const int OldAfterDays = 30;

    /// <summary>Returns the calibration of each of the bench's radios, or refuses.</summary>
    public static RadioCalibration[] Require(CalibrationFile calibration, Bench bench)
    {
        var found = bench.Radios.Select(radio => calibration.Radios.FirstOrDefault(own => own.Name == radio.Name)).ToArray();
        var differences = bench.Radios.Select(radio => Difference(radio, found[radio.Index])).OfType<string>().ToList();
        if (calibration.Provenance?.Plan is { } plan && PlanRecord.Of(bench.File.Plan) is var current && plan != current)
        {
            differences.Insert(0, $"its frequency plan is {plan}, and the bench's is {current}");
        }

        if (differences.Count == 0)
        {
            // A file that was written by hand need not say how the amplifiers are laid out.
            return [.. bench.Radios.Select(radio => found[radio.Index]! with { SharedAmplifier = radio.HasSharedAmplifier })];
        }

        var more = differences.Count > 3 ? $"; and {differences.Count - 3} more" : "";
        var mend = OtherSeed(calibration, bench) is { } seed
            ? $"It was made with simulator seed {seed}, which builds other radios: add --seed {seed}, or calibrate again."
            : "Calibrate this bench, or name its own calibration.";
        throw new InputException(
            $"{calibration.Source} is not of this bench: {string.Join("; ", differences.Take(3))}{more}. {mend}");
    }

    public static IEnumerable<string> Warnings(CalibrationFile calibration, Bench bench, DateTimeOffset now)
    {
        if ((now - calibration.Provenance?.CreatedAt)?.TotalDays is > OldAfterDays and var days)
        {
            yield return Invariant(
                $"{calibration.Source} is {days:F0} days old. Calibrate again, and see what has moved with 'testbed compare'.");
        }

        if (OtherSeed(calibration, bench) is { } seed)
        {
            yield return $"{calibration.Source} was made with simulator seed {seed}, "
                + $"and this bench has seed {bench.Options.Seed}.";
        }

        foreach (var radio in bench.Radios)
        {
            var own = calibration.Radios.First(candidate => candidate.Name == radio.Name);
            if (own.Device is null)
            {
                yield return $"{calibration.Source} does not say which device {radio.Name} was, so that cannot be checked.";
            }
            else if (own.Device.Firmware != radio.Identity.Firmware)
            {
                yield return $"{radio.Name} was calibrated with firmware {own.Device.Firmware}, "
                    + $"and now has {radio.Identity.Firmware}.";
            }

            if (own is { PDynW: null, Model: DrawModel.Curve } && radio is { HasSharedAmplifier: true, Links: > 1 })
            {
                yield return $"{calibration.Source} has no p_dyn_w for {radio.Name}, so one more link is taken to cost nothing. "
                    + "Measure it with two link counts or more.";
            }
        }
    }

    private static int? OtherSeed(CalibrationFile calibration, Bench bench) =>
        bench.File.IsSimulated && calibration.Provenance?.SimulatorSeed is { } seed && seed != (bench.Options.Seed ?? seed)
            ? seed
            : null;

    private static string? Difference(BenchRadio radio, RadioCalibration? own) => own switch
    {
        null => $"it has no radio named {radio.Name}",
        _ when own.Role == RadioRole.Ap != radio.IsAp => $"{radio.Name} had another role",
        { Device: { } device } when device with { Firmware = radio.Identity.Firmware } != radio.Identity =>
            $"{radio.Name} was the device {device}, and is now {radio.Identity}",
        { Links: { } links } when links != radio.Links => $"{radio.Name} had {links} links, and now has {radio.Links}",
        { Device: not null } when own.SharedAmplifier != radio.HasSharedAmplifier =>
            $"{radio.Name} had another layout of amplifiers",
        { Rails.Count: > 0 } when !own.Rails.Select(Identity).SequenceEqual(radio.Rails.Select(Datasheet.Of).Select(Identity)) =>
            $"{radio.Name} had other rails, monitors or shunts",
        _ => null,
    };

    private static (string, string, float, int) Identity(RailCalibration rail) =>
        (rail.Name, rail.Chip, (float)rail.ShuntOhm, rail.ZerosA.Count);
}
