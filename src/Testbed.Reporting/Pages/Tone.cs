namespace Testbed.Reporting.Pages;

/// <summary>The colour of a notice, a fact or a badge. Its words must say the same, for readers who cannot see it.</summary>
internal enum Tone
{
    Plain,
    Good,
    Warning,
    Bad,
}

/// <summary>A headline figure: its name, its value, and a line of detail.</summary>
internal sealed record Fact(string Label, string Value, string? Detail = null, Tone Tone = Tone.Plain);
