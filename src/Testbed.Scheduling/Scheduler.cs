using Testbed.Scheduling.Model;
using Testbed.Scheduling.Solvers;

namespace Testbed.Scheduling;

/// <summary>
/// Solves problems. It keeps its working memory between calls, so reuse it, on one thread at a time.
/// An answer depends only on the problem, the scheme and <see cref="SearchEffort"/>.
/// </summary>
public sealed class Scheduler
{
    private readonly VectorWaterFilling waterFilling = new();
    private readonly Dinkelbach dinkelbach = new();
    private readonly DivideAndConquer divideAndConquer = new();

    /// <summary>
    /// How many link settings each round of branch and bound may try, where a shared amplifier or a minimum rate ties a
    /// user's links together. The default takes a few milliseconds at most. Past it, the answer comes with an upper bound.
    /// </summary>
    public int SearchEffort
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(SearchEffort), "Must be above 0.");
    } = 30_000;

    /// <summary>Finds the schedule that a scheme asks for.</summary>
    /// <param name="reuse">A schedule to overwrite and return. With it, a warm scheduler allocates nothing.</param>
    /// <exception cref="UnreachableRatesException">A minimum rate cannot be met.</exception>
    public Schedule Solve(Problem problem, Scheme scheme = Scheme.Optimal, Schedule? reuse = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var (table, objective, schedule) = (problem.Table, Objective.Of(scheme), reuse ?? new Schedule());
        var boundBitPerJ = 0.0;
        schedule.Reset(table);
        if (scheme == Scheme.DivideAndConquer && DivideAndConquer.Fits(table))
        {
            divideAndConquer.Solve(table, schedule);
        }
        else if (scheme == Scheme.Dinkelbach
            || !VectorWaterFilling.Fits(table, objective)
            || !waterFilling.TrySolve(table, objective, schedule))
        {
            boundBitPerJ = dinkelbach.Solve(problem, objective, SearchEffort, schedule);
        }

        schedule.Certify(objective == Objective.Full ? boundBitPerJ : double.PositiveInfinity);
        return schedule;
    }
}
