using Testbed.Benches;
using Testbed.Calibration;
using Testbed.Calibration.Prediction;
using Testbed.Campaigns.Plans;
using Testbed.Campaigns.Store;
using Testbed.Files.Units;
using Testbed.Hardware;

namespace Testbed.Campaigns.Running;

/// <summary>What a run would send, and how long it would take. Working it out writes nothing, and wakes no transmitter.</summary>
/// <param name="Frames">Those still to be measured.</param>
/// <param name="DurationS">With the rests that a duty cycle needs, and without the time that devices take to answer.</param>
/// <param name="PreparationS">
/// The part of it for warming up and calibrating, at most. NaN if the devices could not be asked.
/// </param>
/// <param name="OnAirS">The longest that any one user transmits during the frames and soundings.</param>
/// <param name="Calibration">What the calibration would send, a line each.</param>
internal sealed record DryRun(
    string Bench,
    RunPlan Plan,
    int Frames,
    int Rounds,
    double DurationS,
    double PreparationS,
    double OnAirS,
    double LongestBurstS,
    double DutyCycle,
    IReadOnlyList<DryRunUser> Users,
    IReadOnlyList<string> Calibration,
    IReadOnlyList<string> Warnings)
{
    /// <param name="folder">Null if none was named.</param>
    public static DryRun Of(BenchFile file, RunFolder? folder, RunOptions options, Func<BenchFile, BenchOptions, Bench> open)
    {
        using var earlier = options.Resume && File.Exists(folder?.Manifest) ? RunReader.Open(folder.Path) : null;
        var inputs = new RunInputs(file, folder ?? new RunFolder(""), options, earlier?.Manifest);
        if (folder is not null && earlier is null)
        {
            inputs.RefuseToOverwrite();
        }

        PlanFit.Require(inputs.Plan, file);
        var fromFiles = FromFiles(file, inputs.Plan, earlier?.Extent ?? default);
        try
        {
            using var bench = open(file, options.Bench with { Seed = inputs.Seed });
            return fromFiles.With(bench, inputs, options);
        }
        catch (HardwareException e)
        {
            const string Consequence =
                "The powers are the bench file's limits, and the time leaves out warming up and calibrating.";
            return fromFiles with { Warnings = [$"The bench cannot be opened, so a run would fail: {e.Message}", Consequence] };
        }
    }

    public IEnumerable<string> Describe()
    {
        static string Time(double seconds) => Dimension.Time.Format(seconds, 3);
        static string Hertz(double hertz) => Dimension.Frequency.Format(hertz, 10);

        yield return $"Dry run of campaign {Plan.Name} on {Bench}. Nothing is sent, and nothing is written.";
        foreach (var (index, line) in Calibration.Index())
        {
            yield return index == 0 ? line : $"  {line}";
        }

        var points = Plan.Points.Count > 1 ? $" at {Plan.Points.Count} sweep points" : "";
        yield return $"Frames: {Frames} in {Rounds} rounds, of {string.Join(", ", Plan.Schemes)}{points}, "
            + $"with a dwell of {Time(Plan.DwellS)}.";
        foreach (var user in Users)
        {
            yield return $"  {user.Name}: {user.Links} carriers from {Hertz(user.FirstLinkHz)} to {Hertz(user.LastLinkHz)}, "
                + $"up to {PlanFit.Dbm(user.MaxLinkPowerW)} each and {PlanFit.Dbm(user.MaxTotalPowerW)} together";
        }

        var rests = DutyCycle < 1 ? $", with rests that keep a duty cycle of {Dimension.Fraction.Format(DutyCycle)}" : "";
        yield return $"On the air: at most {Time(OnAirS)} a user, in bursts of up to {Time(LongestBurstS)}{rests}.";
        yield return $"Time: about {Time(DurationS)}"
            + (PreparationS > 0 ? $", of which up to {Time(PreparationS)} before the first frame." : ".");
    }

    private static DryRun FromFiles(BenchFile file, RunPlan plan, RunExtent done)
    {
        var (timing, duty) = (file.Timing, file.Limits.DutyCycle);
        var (soundingS, frameS) = ((timing.Settle + timing.Sounding).TotalSeconds, timing.Settle.TotalSeconds + plan.DwellS);
        var roundS = Math.Max(
            (2 * soundingS) + (plan.FramesPerRound * frameS), (soundingS + (plan.FramesPerRound * frameS)) / duty);
        var cycles = Math.Ceiling(((plan.DurationS ?? 0) - done.TimeS) / roundS * plan.FramesPerRound / plan.FramesPerCycle);
        var frames = Math.Max(0, plan.Frames - done.Frames ?? (int)Math.Min(cycles * plan.FramesPerCycle, int.MaxValue / 2));
        var rounds = (frames + plan.FramesPerRound - 1) / plan.FramesPerRound;
        var onAirS = (rounds * soundingS) + (frames * frameS);
        var users = file.Radios.Where(radio => !radio.IsAp)
            .Where((_, index) => plan.TakesPart(index));
        var capW = plan.Points.Max(point => point.PMaxW) is { } pMaxW
            ? Math.Max(pMaxW, plan.SoundingPowerW ?? 0)
            : double.PositiveInfinity;
        var sending = users.Select(user => new DryRunUser(
                user.Name, user.Links, file.Plan.CentreHz(user.FirstLink), file.Plan.CentreHz(user.FirstLink + user.Links - 1),
                capW, double.MaxValue)
            .Within(file.Limits.MaxLinkPowerW, file.Limits.MaxRadioPowerW));
        var (durationS, burstS) = (Math.Max(onAirS + (rounds * soundingS), onAirS / duty), Math.Max(soundingS, frameS));
        return new DryRun(
            file.Name, plan, frames, rounds, durationS, double.NaN, onAirS, burstS, duty, [.. sending], [], []);
    }

    private DryRun With(Bench bench, RunInputs inputs, RunOptions options)
    {
        PlanFit.Require(Plan, bench, options.SaveIq);
        var model = inputs.Calibration is { } given ? new BenchModel(given, bench, options.Time.GetUtcNow(), inputs.Model) : null;
        var (preparation, lines) =
            Frames == 0 ? (TimeSpan.Zero, []) : model is null ? Calibrator.Describe(bench) : (bench.File.Timing.WarmUp, []);
        return this with
        {
            DurationS = DurationS + preparation.TotalSeconds,
            PreparationS = preparation.TotalSeconds,
            Users = [.. Users.Select(user => user.Within(bench.Users.First(radio => radio.Name == user.Name)))],
            Calibration = lines,
            Warnings = model is null ? [] : [.. model.Warnings, .. PlanFit.Require(Plan, bench, model)],
        };
    }
}

/// <summary>The most that one user would send.</summary>
internal sealed record DryRunUser(
    string Name, int Links, double FirstLinkHz, double LastLinkHz, double MaxLinkPowerW, double MaxTotalPowerW)
{
    public DryRunUser Within(BenchRadio radio) => Within(radio.LevelsW[^1], radio.MaxTotalW);

    public DryRunUser Within(double linkW, double totalW)
    {
        (linkW, totalW) = (Math.Min(MaxLinkPowerW, linkW), Math.Min(MaxTotalPowerW, totalW));
        return this with { MaxLinkPowerW = Math.Min(linkW, totalW), MaxTotalPowerW = Math.Min(totalW, Links * linkW) };
    }
}
