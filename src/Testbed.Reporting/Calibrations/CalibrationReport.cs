using Testbed.Calibration;
using Testbed.Calibration.Format;
using Testbed.Reporting.Pages;
using Testbed.Reporting.Runs;
using static System.FormattableString;

namespace Testbed.Reporting.Calibrations;

/// <summary>A calibration as one HTML page: the results first, then each radio's data, fit, residuals and budget.</summary>
internal static class CalibrationReport
{
    public static void Save(CalibrationFile file, string path) => Build(file).Save(path, overwrite: true);

    public static Page Build(CalibrationFile file)
    {
        var provenance = file.Provenance;
        var page = new Page(
            $"Calibration of {provenance?.Source ?? file.Source}",
            provenance is null ? null : Figures.Date(provenance.CreatedAt));
        if (provenance?.SimulatorSeed is not null || file.Radios.Any(radio => radio.Device is { IsSimulated: true }))
        {
            var seed = provenance?.SimulatorSeed is { } known ? Invariant($", with seed {known}") : "";
            page.Notice(Tone.Warning, $"This bench was simulated{seed}. Nothing here was measured on hardware.");
        }

        foreach (var warning in file.Warnings)
        {
            page.Notice(Tone.Warning, warning);
        }

        var results = new Table(["Radio", "Model", .. Wording.Labels]);
        foreach (var radio in file.Radios)
        {
            results.Row(
                [
                    radio.Name,
                    Wording.Of(radio.Model),
                    .. radio.Estimates().Select(pair => (Html)Wording.Of(pair.Field, pair.Estimate)),
                ]);
        }

        page.Heading("Results").Table(results).Paragraph(
            "Intervals are 95 %. PA efficiency and P_fixed are always the straight line's; "
            + "P_sta and P_dyn are those of the model in use. "
            + "A value after < is below resolution, and – cannot be known from these data.");
        foreach (var radio in file.Radios)
        {
            RadioSection.Add(page, radio);
        }

        return provenance is null ? page : AddProvenance(page, file, provenance);
    }

    private static Page AddProvenance(Page page, CalibrationFile file, Provenance provenance)
    {
        page.Heading("Provenance")
            .Paragraph(
                $"Made on {Figures.Date(provenance.CreatedAt)} by Testbed {provenance.ToolVersion}, from {provenance.Source}.");
        if (provenance is not { Sweep: { } sweep, Plan: { } plan })
        {
            return page;
        }

        page.List(
        [
            $"Plan: {plan}.",
            Invariant($"{sweep.Passes} passes in {sweep.DurationS:F1} s, after a warm-up of {sweep.WarmUpS:0.#} s."),
            Invariant($"Each point settled for {1e3 * sweep.SettleS:0.#} ms and was measured for {1e3 * sweep.WindowS:0.#} ms."),
            Invariant($"Interruptions: {sweep.Resumes}. Points taken again after a fault: {sweep.Retakes.Count}."),
        ]);
        if (sweep.Retakes.Count > 0)
        {
            page.Details(
                "Faults",
                inner => inner.List(sweep.Retakes.CountBy(fault => fault).Select(fault => $"{fault.Value} × {fault.Key}")));
        }

        var devices = new Table("Radio", "Device", "Serial", "Firmware", "Rail", "Monitor", "Zero and span");
        foreach (var (radio, rail) in file.Radios.SelectMany(radio => radio.Rails.Select(rail => (radio, rail))))
        {
            devices.Row(
                radio.Name,
                $"{radio.Device?.Maker} {radio.Device?.Model}",
                radio.Device?.Serial ?? "",
                radio.Device?.Firmware ?? "",
                rail.Name,
                rail.ShuntOhm > 0 ? Invariant($"{rail.Chip}, {1e3 * rail.ShuntOhm:0.###} mΩ") : rail.Chip,
                rail.TrimmedAt is { } at ? Figures.Date(at) : "datasheet limits");
        }

        return page.Table(devices);
    }
}
