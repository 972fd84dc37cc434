using Testbed.Campaigns.Store;
using Testbed.Files;
using Testbed.Files.Units;
using Testbed.Reporting.Pages;

namespace Testbed.Reporting.Runs.Sections;

/// <summary>What was measured, with what, and when: enough to do it again.</summary>
internal static class ProvenanceSection
{
    private const int MostQuotedBytes = 128 * 1024;

    public static void Add(Page page, ReportData report)
    {
        var (run, folder) = (report.Run, report.Reader.Folder);
        page.Heading("Provenance")
            .List("Settings", new Table("Item", "Value"), Items(run), item => [item.Name, item.Value])
            .List(
                "Devices",
                new Table("Radio", "Role", "Links", "Draw model", "Device", "Serial", "Firmware"),
                run.Radios,
                radio =>
                [
                    radio.Name, radio.IsAp ? "access point" : "user", Figures.Count(radio.Links), radio.Model ?? Table.Missing,
                    $"{radio.Identity.Maker} {radio.Identity.Model}", radio.Identity.Serial, radio.Identity.Firmware,
                ]);
        if (report.Summary.Sessions is not ([] or [{ Ending: "finished" }]))
        {
            page.List(
                "Sessions",
                new Table("Session started", "Version", "First frame", "Ending"),
                report.Summary.Sessions,
                session =>
                [
                    Figures.Date(session.StartedAt), session.TestbedVersion, Html.Of($"{session.FirstFrame}"),
                    session.Ending ?? "none recorded",
                ]);
        }

        Quote(page, folder.Bench, run.Sha256.Bench);
        Quote(page, folder.Campaign, run.Sha256.Campaign);
    }

    private static IEnumerable<(string Name, Html Value)> Items(RunManifest run)
    {
        var forced =
            run.LinearModel ? ", with the straight line forced on every user" : run.CurveModel ? ", with curves forced" : "";
        yield return ("Bench", $"{run.Bench} ({(run.Simulated ? "simulated" : "hardware")})");
        yield return ("Campaign", $"{run.Plan.Name}, with a dwell of {Figures.Duration(run.Plan.DwellS)}");
        yield return ("Links", $"{Hertz(run.BandwidthHz)} wide, {Hertz(run.SpacingHz)} apart, "
            + $"from {Hertz(run.FirstLinkHz)}; SNR gap {Dimension.Ratio.Format(run.SnrGap)}");
        yield return ("Calibrated", run.CalibratedAt is { } date ? Figures.Date(date) + forced : "not recorded");
        yield return ("Started", Html.Of($"{Figures.Date(run.StartedAt)}, by Testbed {run.TestbedVersion}, seed {run.Seed}"));
        var (bench, campaign, calibration) = (run.Sha256.Bench, run.Sha256.Campaign, run.Sha256.Calibration);
        foreach (var (name, digest) in new[] { ("bench", bench), ("campaign", campaign), ("calibration", calibration) })
        {
            if (digest is not null)
            {
                yield return ($"SHA-256 of the {name}", Html.Of($"<code>{digest}</code>"));
            }
        }
    }

    private static string Hertz(double frequencyHz) => Dimension.Frequency.Format(frequencyHz, digits: 10);

    /// <summary>A file is quoted only if it is still the one that the run used.</summary>
    private static void Quote(Page page, string path, string? digest)
    {
        try
        {
            if (TextFile.Read(path, MostQuotedBytes) is var text && InputDigests.Of(text) == digest)
            {
                page.Details(Path.GetFileName(path), details => details.Code(text));
            }
        }
        catch (InputException)
        {
            // The run has no such file, or one too long to quote. Its digest is in the table.
        }
    }
}
