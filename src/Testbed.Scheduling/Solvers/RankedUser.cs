namespace Testbed.Scheduling.Solvers;

/// <summary>A row of Algorithm 1's ranking: a real user with the links that it is best off with, or a link left over.</summary>
/// <param name="SystemEeBitPerJ">The best that the system can do with this row and those before it, where worked out.</param>
internal sealed record RankedUser(
    int User, bool IsVirtual, IReadOnlyList<RankedLink> Links, double EeBitPerJ, bool IsTaken, double? SystemEeBitPerJ);

/// <summary>A link, counted from 0 within its user, and the best efficiency that it has alone.</summary>
internal readonly record struct RankedLink(int Link, double EeBitPerJ);
