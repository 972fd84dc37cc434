namespace Testbed.Campaigns.Verdicts;

/// <summary>One limit, judged.</summary>
/// <param name="Name">Unique in the run, and the same in every run of the campaign.</param>
/// <param name="Low">The bounds that were held against the limit. Each is one-sided at 95 %, and NaN if the data give none.</param>
/// <param name="Message">The value, its bounds and the limit, in a sentence with units.</param>
internal sealed record Check(string Name, Verdict Verdict, double Value, double Low, double High, double Limit, string Message);
