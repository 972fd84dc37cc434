using System.Globalization;
using Testbed.Scheduling;
using Testbed.Scheduling.Study;

namespace Testbed.Benchmarks.Scheduling;

/// <summary>
/// Drops of the paper's cell, taken in turn, so that neither one lucky drop nor the branch predictor sets the time.
/// </summary>
internal sealed class Drops
{
    private readonly Problem[] problems;
    private int turn;

    /// <param name="size">Users by links, such as <c>8x20</c>.</param>
    public Drops(string size, Func<User, User>? change = null)
    {
        var counts = Array.ConvertAll(size.Split('x'), text => int.Parse(text, CultureInfo.InvariantCulture));
        Links = counts[0] * counts[1];
        problems = [.. Enumerable.Range(0, Math.Clamp(200_000 / Links, 1, 64))
            .Select(drop => new PaperCell(1, drop, counts[0], counts[1]).ToProblem())
            .Select(
                cell => change is null ? cell : new Problem(cell.BandwidthHz, cell.NoiseW, cell.Ap, cell.Users.Select(change)))];
    }

    public int Links { get; }

    public IReadOnlyList<Problem> All => problems;

    public Problem Next() => problems[turn = turn + 1 == problems.Length ? 0 : turn + 1];
}
