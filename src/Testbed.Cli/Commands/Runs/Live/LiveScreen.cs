using Spectre.Console;
using Testbed.Campaigns.Frames;
using Testbed.Campaigns.Store;
using Testbed.Reporting.Runs;
using static System.FormattableString;

namespace Testbed.Cli.Commands.Runs.Live;

/// <summary>Lays out the live view. It always fits the screen: radios are the first to give way.</summary>
internal sealed class LiveScreen(RunState state, int width, bool colour)
{
    private const int MostNameCells = 18;
    private const int StateCells = 14;
    private const int DrawCells = 9;
    private const string Gap = "    ";

    public static string[] Draw(RunState state, TimeSpan now, int width, int height, bool colour)
    {
        // The last column would wrap on some terminals, and the last row is the cursor's.
        var (screen, rows) = (new LiveScreen(state, Math.Max(1, width - 1), colour), Math.Max(1, height - 1));
        List<ScreenLine> lines = [screen.Progress(now)];
        if (state.Run is { } run)
        {
            List<ScreenLine> faults = [.. screen.Faults()];
            lines.AddRange([screen.Line(), .. screen.Schemes(run)]);
            lines.AddRange([.. screen.Radios(run, rows - lines.Count - faults.Count - 1), .. faults]);
            lines.Insert(0, screen.Title(run));
        }

        return [.. lines.Take(rows).Select(line => line.ToString())];
    }

    public static string Clock(TimeSpan time) =>
        time.TotalHours >= 1 ? Invariant($"{(long)time.TotalHours}:{time:mm\\:ss}") : Invariant($"{time:m\\:ss}");

    public static string Describe(FaultRecord fault) => Invariant($"Frame {fault.Frame}, {fault.Device}: {fault.Message}");

    private static int NameCells(IEnumerable<string> names) =>
        Math.Clamp(names.Max(name => name.GetCellWidth()), 3, MostNameCells);

    /// <summary>A monitor is named after its radio, as in <c>ue1/main</c>.</summary>
    private static bool IsOf(FaultRecord fault, RadioInfo radio) =>
        fault.Device == radio.Name || radio.Rails.Any(rail => fault.Device == $"{radio.Name}/{rail}");

    private ScreenLine Line() => new(width, colour);

    private ScreenLine Title(RunManifest run) =>
        Line().Add(ScreenLine.Cut($"{run.Plan.Name} on {run.Bench}", width - 12), Ink.Bold)
            .Add(run.Simulated ? " (simulated)" : "", Ink.Yellow);

    private ScreenLine Progress(TimeSpan now)
    {
        var planned = state.Run?.Plan.Frames is { } frames ? $" of {Figures.Count(frames)}" : "";
        var label = state.Run is null ? state.Activity : $"Frame {Figures.Count(state.Frames)}{planned}";
        var cells = Math.Clamp(width - 50, 5, 30);
        var filled = Math.Clamp((int)(state.ShareDone * cells), 0, cells);
        return Line().Add(new string('█', filled), Ink.Green).Add(new string('░', cells - filled), Ink.Faint)
            .Right(Invariant($"{(int)(100 * state.ShareDone)} %"), 6)
            .Right(state.TimeLeft(now) is { } left ? $"{Clock(left)} left" : "", 14)
            .Add($"  {label}");
    }

    private IEnumerable<ScreenLine> Schemes(RunManifest run)
    {
        var ee = DisplayUnit.ForEe(state.Schemes.Values.Select(totals => totals.EePredictedBitPerJ));
        var heading = $"EE ({ee.Name})";
        var cells = NameCells(run.Plan.Schemes.Append(heading));
        yield return Line().Left(heading, cells, Ink.Faint).Add("  predicted   achieved      error     frames", Ink.Faint);
        foreach (var scheme in run.Plan.Schemes)
        {
            var totals = state.Schemes.GetValueOrDefault(scheme);
            var error = (totals.EeAchievedBitPerJ / totals.EePredictedBitPerJ) - 1;
            yield return Line().Left(scheme, cells)
                .Right(ee.Number(totals.EePredictedBitPerJ), 11)
                .Right(ee.Number(totals.EeAchievedBitPerJ), 11, Ink.Bold)
                .Right(Figures.Change(error), 11, Math.Abs(error) > run.Plan.Limits.EeErrorMedian ? Ink.Yellow : Ink.Plain)
                .Right(Figures.Count(totals.Frames), 11);
        }
    }

    private IEnumerable<ScreenLine> Radios(RunManifest run, int rows)
    {
        if (state.LastFrame is not { } frame || rows < 3)
        {
            yield break;
        }

        var names = NameCells(run.Radios.Select(radio => radio.Name));
        var columns = Math.Max(1, (width + Gap.Length) / (names + 2 + StateCells + DrawCells + Gap.Length));
        var shown = run.Radios.Count <= (rows - 2) * columns ? run.Radios.Count : (rows - 2) * columns;
        var some = shown < run.Radios.Count ? $" ({shown} of {run.Radios.Count} radios)" : "";
        yield return Line();
        string?[] about = [frame.Scheme, run.Plan.Points[frame.Point].Label, frame.Cause];
        yield return Line().Add($"Last frame{some}: {string.Join(", ", about.Where(word => word?.Length > 0))}", Ink.Faint);
        foreach (var row in Enumerable.Range(0, shown).Chunk(columns))
        {
            var line = Line();
            foreach (var index in row)
            {
                var info = run.Radios[index];
                var radio = frame.Radios.Count > 0 ? frame.Radios[index] : new() { PowerMeasuredW = double.NaN };
                var (word, ink) = StateOf(info, radio, frame);
                line.Add(index == row[0] ? "" : Gap).Left(info.Name, names).Add("  ").Left(word, StateCells, ink)
                    .Right(Figures.Watts(radio.PowerMeasuredW), DrawCells);
            }

            yield return line;
        }
    }

    private (string Word, Ink Ink) StateOf(RadioInfo info, RadioFrame radio, Frame frame) =>
        state.LastFaults.Find(fault => fault.Frame == frame.Number && fault.Voided && IsOf(fault, info)) is { } fault
            ? (fault.Cause, Ink.Red)
            : radio.Links == 0 ? ("asleep", Ink.Faint)
            : (Invariant($"{(info.IsAp ? "receiving" : "sending")} {radio.Links}"), Ink.Green);

    private IEnumerable<ScreenLine> Faults() =>
    [
        Line(),
        Line().Add(
            $"{Figures.Count(state.Faults, "fault")}, {Figures.Count(state.FramesInvalid, "invalid frame")}",
            state.Faults + state.FramesInvalid > 0 ? Ink.Yellow : Ink.Faint),
        .. state.LastFaults.Select(fault => Line().Add(Describe(fault), fault.Voided ? Ink.Plain : Ink.Faint)),
    ];
}
