using Testbed.Campaigns.Store;
using Testbed.Campaigns.Summaries;
using Testbed.Reporting.Charts;
using Testbed.Reporting.Runs.Digests;

namespace Testbed.Reporting.Runs;

/// <summary>What the sections of a report draw on.</summary>
internal sealed class ReportData(RunReader reader, RunSummary summary)
{
    public RunReader Reader => reader;

    public RunSummary Summary => summary;

    public RunManifest Run => summary.Run;

    public FrameDigest Frames { get; } = new(reader);

    public DisplayUnit Ee { get; } =
        DisplayUnit.ForEe(summary.Points.SelectMany(point => point.Schemes).Select(scheme => scheme.EePredictedBitPerJ));

    public DisplayUnit Time { get; } = DisplayUnit.ForTime(summary.BenchTimeS);

    /// <summary>A sentence to end the caption of anything that pools a sweep's points.</summary>
    public string Pooled => summary.Points.Count > 1 ? " All sweep points are pooled." : "";

    public ChartAxis TimeAxis => new($"Bench time ({Time.Name})", Min: 0);

    public ChartAxis SchemeAxis => new("") { Categories = Run.Plan.Schemes };

    /// <summary>A chart in which each scheme has the colour that it has everywhere.</summary>
    public Chart SchemeChart(string title, ChartAxis x, ChartAxis y) => new Chart(title, x, y).Colours(Run.Plan.Schemes);
}
