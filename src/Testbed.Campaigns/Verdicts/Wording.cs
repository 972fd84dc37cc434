using static System.FormattableString;

namespace Testbed.Campaigns.Verdicts;

/// <summary>Numbers as they stand in a verdict's sentences.</summary>
internal static class Wording
{
    public static string Percent(double share) =>
        Math.Abs(share) >= 1 ? Invariant($"{100 * share:0.#} %") : Invariant($"{100 * share:0.##} %");
}
