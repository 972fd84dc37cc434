using Testbed.Benches;
using Testbed.Calibration.Format;
using Testbed.Calibration.Sweeping;
using Testbed.Calibration.Trimming;
using Testbed.Hardware;

namespace Testbed.Calibration;

/// <summary>Measures what the radios of a bench draw.</summary>
public static class Calibrator
{
    private const int WarmUpSteps = 50;

    /// <summary>
    /// Warms the bench up, sweeps every radio and fits its draw. The radios are asleep when it returns or throws.
    /// </summary>
    /// <exception cref="Files.InputException">A file cannot be used.</exception>
    /// <exception cref="HardwareException">A device has failed. The journal holds the points so far.</exception>
    public static CalibrationFile Run(Bench bench, CalibrationOptions? options = null)
    {
        options ??= new CalibrationOptions();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Precision);
        var (plan, warnings, now) = (new SweepPlan(bench), new List<string>(), options.Time.GetUtcNow());
        var trims = options.TrimsPath is { } trimsPath ? TrimFile.Load(trimsPath) : new TrimFile();
        var rails = trims.RailsOf(bench, now, warnings);
        if (bench.Options.ReplayPath is not null)
        {
            warnings.Add("This calibration was replayed from a transcript. Its date is that of the replay.");
        }

        var seed = bench.Options.Seed ?? 0;
        using var journal = options.JournalPath is { } path
            ? new Journal(path, plan.Fingerprint(options.Precision), seed, now)
            : null;
        if (journal?.MovedTo is { } moved)
        {
            options.Notice?.Invoke(
                $"An unfinished sweep is over a day old, or of another bench, precision or Testbed. It is kept as {moved}.");
        }
        else if (journal?.Visits.Count > 0)
        {
            options.Notice?.Invoke($"Resuming an interrupted sweep after its {journal.Visits.Count} points.");
        }

        try
        {
            WarmUp(bench, options.Progress);
            var (radios, sweep) = new Sweep(bench, plan, new Recorder(bench, journal), rails, options, journal?.Seed ?? seed)
                .Run(warnings);
            var provenance = new Provenance
            {
                CreatedAt = DateTimeOffset.FromUnixTimeSeconds(options.Time.GetUtcNow().ToUnixTimeSeconds()),
                Source = bench.File.Name,
                SimulatorSeed = bench.File.IsSimulated ? seed : null,
                Plan = PlanRecord.Of(bench.File.Plan),
                Sweep = sweep,
            };
            return new CalibrationFile { Provenance = provenance, Warnings = warnings, Radios = radios };
        }
        catch (Exception e) when (e is not HardwareException)
        {
            // The bench has seen to its own exceptions, and knows nothing of a full disk or a caller's progress handler.
            bench.Sleep();
            throw;
        }
    }

    /// <summary>Keeps every radio awake and silent for the bench file's <c>warm_up</c>, and then puts them to sleep.</summary>
    public static void WarmUp(Bench bench, Action<CalibrationProgress>? progress = null)
    {
        var slice = bench.File.Timing.WarmUp / WarmUpSteps;
        var awake = Point.ToSetting(bench, _ => new Point(0));
        for (var step = 0; step < WarmUpSteps && slice > TimeSpan.Zero; step++)
        {
            progress?.Invoke(new CalibrationProgress("Warming up", (double)step / WarmUpSteps));
            try
            {
                bench.Apply(awake);
                bench.Wait(slice);
            }
            catch (DisturbanceException)
            {
                // Nothing is being measured, and the next step wakes them again.
            }
        }

        bench.Sleep();
    }

    /// <summary>How long <see cref="Run"/> takes at most if nothing goes wrong, and what it sends. No radio is woken.</summary>
    internal static (TimeSpan Longest, IReadOnlyList<string> Lines) Describe(Bench bench) => new SweepPlan(bench).Describe();
}
