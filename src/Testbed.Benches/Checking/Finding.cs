namespace Testbed.Benches.Checking;

internal enum Severity
{
    Ok,
    Warning,
    Error,
}

/// <summary>One thing that a check found out.</summary>
/// <param name="Check">A word for scripts to match, such as <c>swapped</c>.</param>
/// <param name="Message">What was seen and, unless all is well, the mend.</param>
internal sealed record Finding(string Device, string Check, Severity Severity, string Message);
