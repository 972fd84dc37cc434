using Testbed.Benches;
using Testbed.Calibration.Prediction;
using Testbed.Campaigns.Plans;
using Testbed.Files;
using Testbed.Files.Units;
using static System.FormattableString;

namespace Testbed.Campaigns.Running;

/// <summary>Finds what a campaign asks of a bench that the bench cannot do, before the time is spent.</summary>
internal static class PlanFit
{
    private const double Slack = 1 + 1e-8;

    public static string Dbm(double powerW) => Invariant($"{Math.Round(10 * Math.Log10(powerW / 1e-3), 2) + 0.0:0.##} dBm");

    /// <summary>What the files alone show.</summary>
    public static void Require(RunPlan plan, BenchFile file)
    {
        var burstS = file.Timing.Settle.TotalSeconds + Math.Max(plan.DwellS, file.Timing.Sounding.TotalSeconds);
        if (file.Limits.MaxOnTime?.TotalSeconds is { } limitS && burstS > limitS * Slack)
        {
            throw new InputException(
                $"{file.Path}: a frame needs a burst of {Dimension.Time.Format(burstS)}, and max_on_time is "
                + $"{Dimension.Time.Format(limitS)}. Shorten the settling, the sounding or the dwell.");
        }
    }

    /// <summary>What the devices show.</summary>
    public static void Require(RunPlan plan, Bench bench, IReadOnlyCollection<int> saveIq)
    {
        RequireLevels(plan, [.. bench.Users.Select(user => (user.Name, user.LevelsW[0]))], "can send");
        if (saveIq.Count > 0 && !bench.Ap.Driver.Capabilities.HasIq)
        {
            throw new InputException(
                $"--save-iq needs an access point that keeps its samples, and {bench.Ap.Name} does not. Leave it out.");
        }

        foreach (var frame in saveIq.Where(frame => frame < 0 || frame >= plan.Frames))
        {
            throw new InputException($"--save-iq {frame} names no frame of this run. Frames are counted from 0.");
        }
    }

    /// <summary>What the calibration shows. Returns warnings.</summary>
    public static List<string> Require(RunPlan plan, Bench bench, BenchModel model)
    {
        RequireLevels(plan, [.. model.Users.Select(user => (user.Radio.Name, user.SettingsW[0]))], "is calibrated for");
        var warnings = new List<string>();
        var weakest = model.Users.Where((_, index) => plan.TakesPart(index)).MinBy(user => user.SettingsW[^1])!;
        if (plan.Points.Max(point => point.PMaxW) is { } highestW && highestW > weakest.SettingsW[^1] * Slack)
        {
            warnings.Add(
                $"p_max goes up to {Dbm(highestW)}, but {weakest.Radio.Name} stops at {Dbm(weakest.SettingsW[^1])}, "
                + "where the bench's limits or its calibration end.");
        }

        if (model.Calibration.Provenance?.Sweep?.SettleS is { } neededS
            && neededS > bench.File.Timing.Settle.TotalSeconds + (0.1 * plan.DwellS))
        {
            warnings.Add(
                $"The calibration found that the radios need {Dimension.Time.Format(neededS)} to settle. "
                + $"Raise 'settle' in {bench.File.Path}.");
        }

        return warnings;
    }

    private static void RequireLevels(RunPlan plan, IReadOnlyList<(string Name, double LowestW)> users, string verb)
    {
        foreach (var point in plan.Points)
        {
            var takingPart = users.Where((_, index) => point.Users[index].TakesPart);
            foreach (var (key, powerW) in new[] { ("p_max", point.PMaxW), ("sounding_power", plan.SoundingPowerW) })
            {
                foreach (var (name, lowestW) in takingPart.Where(user => powerW * Slack < user.LowestW))
                {
                    throw new InputException(
                        $"Campaign '{plan.Name}': {key} is {Dbm(powerW!.Value)}, "
                        + $"and the least that {name} {verb} is {Dbm(lowestW)}. Raise {key}.");
                }
            }
        }
    }
}
