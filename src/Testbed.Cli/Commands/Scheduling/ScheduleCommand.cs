using System.CommandLine;
using Testbed.Cli.Shell;
using Testbed.Files;
using Testbed.Scheduling;
using Testbed.Scheduling.Solvers;

namespace Testbed.Cli.Commands.Scheduling;

internal sealed class ScheduleCommand : CliCommand
{
    private readonly Argument<string> file =
        new("PROBLEM") { Description = "A problem file (JSON): users, links, gains and draws" };

    private readonly Option<string> schemeName = new("--scheme")
    {
        Description = $"One of {string.Join(", ", SchemeNames.All)}",
        HelpName = "S",
        DefaultValueFactory = _ => SchemeNames.Of(Scheme.Optimal),
    };

    private readonly Option<bool> explain = new("--explain")
    {
        Description = "Show Algorithm 1's working: link EEs, user EEs, virtual users and where the ranking is cut",
    };

    private readonly Option<int> effort = new("--effort")
    {
        Description = "How many link settings a round of search may try, where a shared amplifier or a minimum rate needs one",
        HelpName = "N",
        DefaultValueFactory = _ => 10_000_000,
    };

    public ScheduleCommand()
        : base("schedule", "Find the most energy-efficient powers for a problem",
            "testbed schedule hil-configs/example.problem.json --explain")
    {
        Add(file);
        Add(schemeName);
        Add(explain);
        Add(effort);
    }

    public override int Execute(ParseResult arguments, Terminal terminal, CancellationToken stop)
    {
        var (path, name) = (arguments.GetRequiredValue(file), arguments.GetRequiredValue(schemeName));
        if (!SchemeNames.TryParse(name, out var scheme))
        {
            throw new InputException($"--scheme '{name}' is not a scheme. {Spelling.Suggest(name, SchemeNames.All)}");
        }

        var scheduler = arguments.GetValue(effort) is > 0 and var tries
            ? new Scheduler { SearchEffort = tries }
            : throw new InputException("--effort must be 1 or more.");
        try
        {
            // The solvers cannot be cancelled, and have nothing to clean up, so a signal leaves them behind.
            var solving = Task.Run(() => Solve(path, scheduler, scheme, arguments.GetValue(explain), terminal), stop);
            var answer = solving.WaitAsync(stop).GetAwaiter().GetResult();
            terminal.Result(answer, () => ScheduleView.Show(answer, terminal));
            return ExitCode.Done;
        }
        catch (UnreachableRatesException e)
        {
            var users = e.Shortfalls.Select(user =>
                new { Name = user.User, MinRateBps = user.RequiredBps, MaxRateBps = user.ReachableBps, user.UpperBoundBps });
            var undecided = e.Shortfalls.Any(user => user.UpperBoundBps >= user.RequiredBps);
            terminal.Note($"{path}: {e.Message} Lower min_rate_bps{(undecided ? ", or raise --effort" : "")}.");
            terminal.Result(new { Scheme = SchemeNames.Of(scheme), Feasible = false, Unreachable = users }, () => { });
            return ExitCode.Failed;
        }
    }

    private static ScheduleAnswer Solve(string path, Scheduler scheduler, Scheme scheme, bool explain, Terminal terminal)
    {
        var problem = ProblemFile.Read(path);
        var schedule = scheduler.Solve(problem, scheme);
        if (schedule.Caveat is { } caveat)
        {
            throw new InputException($"{path}: {caveat}");
        }

        var (compares, fits) =
            (scheme is Scheme.TxOnly or Scheme.RxOnly or Scheme.Throughput, DivideAndConquer.Fits(problem.Table));
        if (!fits && (explain || scheme == Scheme.DivideAndConquer))
        {
            terminal.Warn("Algorithm 1 needs independent links (no pa_curve, no min_rate_bps) and some circuit power. "
                + "Dinkelbach's method solved this problem in its place, so there is no ranking.");
        }
        else if (explain && compares)
        {
            terminal.Warn($"The ranking is that of the optimal schedule, not of {SchemeNames.Of(scheme)}.");
        }

        var best = compares ? scheduler.Solve(problem) : schedule;
        return ScheduleAnswer.Of(problem, scheme, schedule, best, explain && fits ? DivideAndConquer.Explain(problem) : null);
    }
}
