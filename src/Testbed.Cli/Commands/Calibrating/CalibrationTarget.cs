using Testbed.Files;

namespace Testbed.Cli.Commands.Calibrating;

/// <summary>The files that go with a calibration, checked before any radio is woken.</summary>
internal sealed class CalibrationTarget
{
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
        (JournalPath, ReportPath) = ($"{path}.partial", $"{path}.html");
        AtomicFile.RefuseUnwritable(ReportPath, overwrite: true);
    }

    public string JournalPath { get; }

    public string ReportPath { get; }
}
