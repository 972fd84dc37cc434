using Testbed.Scheduling.Model;

namespace Testbed.Scheduling;

/// <summary>
/// Users, their links and an access point. It is checked when built and never changes, so threads can share it.
/// </summary>
public sealed class Problem
{
    /// <summary>The most users in one problem.</summary>
    public const int MaxUsers = 100_000;

    /// <summary>The most links in one problem, over all its users.</summary>
    public const int MaxLinks = 2_000_000;

    /// <summary>Checks and copies a problem. A link at power p carries B·log2(1 + p·gain / (gap·noise)).</summary>
    /// <exception cref="ProblemException">A value cannot be used, or the problem is empty or too large.</exception>
    public Problem(double bandwidthHz, double noiseW, AccessPoint ap, IEnumerable<User> users, double snrGap = 1)
    {
        (BandwidthHz, NoiseW, Ap, SnrGap) = (bandwidthHz, noiseW, ap, snrGap);
        Users = [.. users.Select(user => user with { Links = [.. user.Links] })];
        ProblemRules.Check(this);
        Table = new LinkTable(this);
    }

    /// <summary>The bandwidth of each link.</summary>
    public double BandwidthHz { get; }

    /// <summary>The noise power in that bandwidth, for links that state none of their own.</summary>
    public double NoiseW { get; }

    /// <summary>The factor by which modulation and coding fall short of capacity, in SNR.</summary>
    public double SnrGap { get; }

    /// <summary>The receiver.</summary>
    public AccessPoint Ap { get; }

    /// <summary>The transmitters.</summary>
    public IReadOnlyList<User> Users { get; }

    internal LinkTable Table { get; }

    /// <summary>The rate, draw and efficiency of any powers, whether or not they keep the limits.</summary>
    /// <param name="powersW">By user and then by link.</param>
    /// <exception cref="ArgumentException">The powers do not match the links, or one is negative or not finite.</exception>
    public Schedule Score(IReadOnlyList<IReadOnlyList<double>> powersW)
    {
        if (PowerRules.FindMalformed(this, powersW) is { } fault)
        {
            throw new ArgumentException(fault, nameof(powersW));
        }

        var schedule = new Schedule();
        schedule.Reset(Table);
        for (var k = 0; k < Users.Count; k++)
        {
            for (var i = 0; i < powersW[k].Count; i++)
            {
                schedule.Powers[Table.Users[k].Start + i] = powersW[k][i];
            }
        }

        schedule.Score();
        return schedule;
    }

    /// <summary>Describes the first range, level, cap or minimum rate that the powers miss by over 1e-9, or gives null.</summary>
    public string? FindViolation(IReadOnlyList<IReadOnlyList<double>> powersW) =>
        PowerRules.FindMalformed(this, powersW) ?? PowerRules.FindViolation(this, Score(powersW));
}
