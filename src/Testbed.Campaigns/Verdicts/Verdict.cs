namespace Testbed.Campaigns.Verdicts;

/// <summary>Whether a run kept its limits, from best to worst.</summary>
public enum Verdict
{
    /// <summary>Every limit held, with 95 % confidence.</summary>
    Pass,

    /// <summary>
    /// The data cannot tell: there are too few frames, the run is unfinished, or a limit lies within the uncertainty.
    /// </summary>
    Inconclusive,

    /// <summary>A limit was broken, with 95 % confidence.</summary>
    Fail,
}
