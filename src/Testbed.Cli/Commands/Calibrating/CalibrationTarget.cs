using Testbed.Calibration;
using Testbed.Cli.Shell;
using Testbed.Files;
using Testbed.Reporting.Calibrations;

namespace Testbed.Cli.Commands.Calibrating;

/// <summary>The files that go with a calibration, checked before any radio is woken.</summary>
internal sealed class CalibrationTarget
{
    private readonly string path;
    private readonly string reportPath;

    /// <param name="inputs">Files that the command reads, which must not be written over.</param>
    public CalibrationTarget(string path, params string?[] inputs)
    {
        if (path.Length == 0 || Path.EndsInDirectorySeparator(path))
        {
            throw new InputException($"--out '{path}' is not a file's name. Name a file, such as calibration.json.");
        }

        AtomicFile.RefuseUnwritable(path, overwrite: true);
        if (inputs.Any(input => input is { Length: > 0 } && Path.GetFullPath(input) == Path.GetFullPath(path)))
        {
            throw new InputException($"--out names {path}, which this command reads. Choose another name.");
        }

        // The whole name is kept, so that the report never lands on somebody's own page.
        (this.path, JournalPath, reportPath) = (path, $"{path}.partial", $"{path}.html");
        AtomicFile.RefuseUnwritable(reportPath, overwrite: true);
    }

    public string JournalPath { get; }

    public void Save(CalibrationFile calibration, Terminal terminal)
    {
        if (calibration.Save(path) is { } kept)
        {
            terminal.Note($"The file that was there is kept as {kept}.");
        }
    }

    /// <summary>Writes the saved calibration's report, and shows it.</summary>
    public void Present(CalibrationFile calibration, Terminal terminal)
    {
        CalibrationReport.Save(calibration, reportPath);
        CalibrationView.Show(terminal, calibration);
        terminal.Line($"Saved {path}, and its report as {reportPath}.");
    }
}
