using Testbed.Campaigns.Running;
using Testbed.Reporting.Runs;

namespace Testbed.Cli.Commands.Runs.Live;

/// <summary>Chooses the few lines that a log gets in place of the live view.</summary>
internal sealed class PlainProgress
{
    private const int Steps = 4;
    private const int MostFaults = 5;

    // CI servers end a job that has been silent for ten minutes.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(5);

    private readonly HashSet<string> activities = [];
    private TimeSpan spokeAt;
    private int step;
    private int faults;

    /// <param name="state">After the news.</param>
    public IEnumerable<string> Lines(RunEvent news, RunState state, TimeSpan now)
    {
        var isDue = now - spokeAt >= LongestSilence;
        string[] lines = news switch
        {
            RunEvent.Preparing when activities.Add(state.Activity) || isDue => [$"{state.Activity}..."],
            RunEvent.Started { Manifest: var run } =>
                [$"Running {run.Plan.Name} on {run.Bench}{(state.Frames > 0 ? $", from frame {state.Frames}" : "")}..."],
            RunEvent.Measured measured when isDue || StepOf(state) > step => [.. Faults(measured), Status(state, now)],
            RunEvent.Measured measured => [.. Faults(measured)],
            _ => [],
        };
        (step, spokeAt) = (state.Run is null ? 0 : StepOf(state), lines.Length > 0 ? now : spokeAt);
        return lines;
    }

    private static int StepOf(RunState state) => (int)(state.ShareDone * Steps);

    private static string Status(RunState state, TimeSpan now) =>
        $"{(int)(100 * state.ShareDone)} %: {Figures.Count(state.Frames, "frame")}, "
        + $"{Figures.Count(state.FramesInvalid)} invalid, {Figures.Count(state.Faults, "fault")}"
        + (state.ShareDone < 1 && state.TimeLeft(now) is { } left ? $", {LiveScreen.Clock(left)} left" : "");

    private IEnumerable<string> Faults(RunEvent.Measured measured)
    {
        foreach (var fault in measured.Faults.Where(fault => fault.Voided && faults < MostFaults))
        {
            var rest = ++faults == MostFaults ? " (Later faults are only counted here. The report lists them.)" : "";
            yield return LiveScreen.Describe(fault) + rest;
        }
    }
}
