using Spectre.Console;
using Testbed.Calibration;
using Testbed.Cli.Shell;

namespace Testbed.Cli.Commands.Calibrating;

/// <summary>Shows a calibration's stages: a bar for each on a terminal, and a line for each elsewhere.</summary>
internal static class StageProgress
{
    public static T While<T>(Terminal terminal, Func<Action<CalibrationProgress>, T> work)
    {
        if (!terminal.IsLive)
        {
            var seen = new HashSet<string>();
            return work(progress =>
            {
                if (seen.Add(progress.Stage))
                {
                    terminal.Note($"{progress.Stage}...");
                }
            });
        }

        return terminal.Progress.Progress().AutoClear(true).Start(context =>
        {
            var bars = new Dictionary<string, ProgressTask>();
            ProgressTask? last = null;
            return work(progress =>
            {
                var bar = bars.TryGetValue(progress.Stage, out var known)
                    ? known
                    : bars[progress.Stage] = context.AddTask(progress.Stage, maxValue: 1);
                last?.Value = 1;
                (bar.Value, last) = (progress.Fraction, bar);
            });
        });
    }
}
