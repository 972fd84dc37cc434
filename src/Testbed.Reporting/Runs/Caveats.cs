using Testbed.Campaigns.Summaries;
using Testbed.Files.Units;
using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Runs;

/// <summary>Something that a run's numbers must not be read without.</summary>
internal sealed record Caveat(string Lead, string Text, Tone Tone)
{
    public string Sentence => $"{Lead} {Text}";
}

/// <summary>The caveats of a run, which the report, the JUnit file and the closing table all give.</summary>
internal static class Caveats
{
    private const int MostNames = 8;

    public static IEnumerable<Caveat> Of(RunSummary summary)
    {
        var run = summary.Run;
        if (!summary.Complete)
        {
            yield return new("Unfinished run.", Unfinished(summary), Tone.Warning);
        }

        if (run.Simulated)
        {
            yield return new("Simulated bench.", "No real radio or supply was measured.", Tone.Warning);
        }

        if (run.Replayed)
        {
            yield return new("Replayed.", "The readings are those of a transcript, and were not measured anew.", Tone.Warning);
        }

        if (run.Plan.Points.Max(point => point.EmulatedApStaticW) is > 0 and var mostW)
        {
            var amount = run.Plan.Points.All(point => point.EmulatedApStaticW == mostW) ? "" : "Up to ";
            yield return new(
                "Emulated power.",
                $"{amount}{Dimension.Power.Format(mostW)} is added to the access point's draw by arithmetic. "
                + "It is in every EE, and was not measured.",
                Tone.Warning);
        }

        if (summary.Schemes.Sum(scheme => scheme.Outages) is > 0 and var outages)
        {
            yield return new("Outages left out.", Outages(summary, outages), Tone.Warning);
        }

        if (summary.Drift.Where(radio => radio.Flagged).ToList() is { Count: > 0 } drifted)
        {
            var names = drifted.Take(MostNames).Select(radio => $"{radio.Radio} ({Figures.Change(radio.Drift)})");
            var more = drifted.Count > MostNames ? $" and {drifted.Count - MostNames} more" : "";
            yield return new(
                "Drift.", $"The draw differs from the calibration for {string.Join(", ", names)}{more}.", Tone.Warning);
        }

        yield return new("SNR-derived rates.", "Rates follow from the measured SNR. No bits were counted.", Tone.Plain);
    }

    private static string Outages(RunSummary summary, int frames)
    {
        var (point, scheme) = summary.Points
            .SelectMany(point => point.Schemes, (point, scheme) => (point.Point, Scheme: scheme))
            .MaxBy(cell => cell.Scheme.OutageShare);
        var where = point.Label.Length == 0 ? "" : $" at {point.Label}";
        return $"{Figures.Count(frames, "frame")} had nothing to send, up to {Figures.Percent(scheme.OutageShare)} "
            + $"({scheme.Scheme}{where}). EE and rates are those of the other frames, whose channels were better.";
    }

    private static string Unfinished(RunSummary summary)
    {
        var plan = summary.Run.Plan;
        var extent = plan.Frames is { } frames
            ? $"{Figures.Count(summary.Frames)} of {Figures.Count(frames, "frame")}"
            : $"{Figures.Duration(summary.BenchTimeS)} of {Figures.Duration(plan.DurationS ?? double.NaN)}";
        var state = (summary.Sessions is [.., var last] ? last.Ending : null) switch
        {
            null or "finished" => "It is in progress, or its process was ended.",
            "interrupted" => "It was interrupted.",
            var error => $"It ended with an error: {error.TrimEnd('.')}.",
        };
        return $"It has {extent}. {state}";
    }
}
