namespace Testbed.Scheduling.Tests.Support;

/// <summary>Problems written by hand. With a bandwidth of 1 Hz and 1 W of noise, a link carries log2(1 + p·gain).</summary>
internal static class Problems
{
    public static User UserWith(params Link[] links) => new() { Name = "ue", PaEfficiency = 1, Links = links };

    public static User Sharing(AmplifierCurve curve, params Link[] links) =>
        new() { Name = "ue", PaCurve = curve, Links = links };

    public static Problem Of(double apStaticW, params User[] users) => new(1, 1, new AccessPoint(apStaticW, 0), users);

    public static Problem With(this Problem problem, double? apStaticW = null, IEnumerable<User>? users = null) => new(
        problem.BandwidthHz, problem.NoiseW, problem.Ap with { StaticW = apStaticW ?? problem.Ap.StaticW },
        users ?? problem.Users,
        problem.SnrGap);

    /// <summary>The schedule, or null where a minimum rate is out of reach.</summary>
    public static Schedule? TrySolve(this Scheduler scheduler, Problem problem, Scheme scheme = Scheme.Optimal)
    {
        try
        {
            return scheduler.Solve(problem, scheme);
        }
        catch (UnreachableRatesException)
        {
            return null;
        }
    }
}
