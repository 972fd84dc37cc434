namespace Testbed.Scheduling.Model;

/// <summary>Whose draw a scheme counts.</summary>
internal readonly record struct Objective(bool CountsUsers, bool CountsAp)
{
    public static Objective Full => new(true, true);

    public static Objective TxOnly => new(true, false);

    public static Objective RateOnly => new(false, false);

    public static Objective Of(Scheme scheme) => scheme switch
    {
        Scheme.Optimal or Scheme.DivideAndConquer or Scheme.Dinkelbach => Full,
        Scheme.TxOnly => TxOnly,
        Scheme.RxOnly => new(false, true),
        Scheme.Throughput => RateOnly,
        _ => throw new ArgumentOutOfRangeException(nameof(scheme)),
    };

    /// <summary>What is drawn whatever the schedule.</summary>
    public double FixedW(LinkTable table) => (CountsUsers ? table.IdleW : 0) + (CountsAp ? table.Ap.StaticW : 0);

    /// <summary>What scheduling a user adds.</summary>
    public double WakeW(in UserTerms user) => CountsUsers ? user.StaticW : 0;

    /// <summary>What each of its active links adds, apart from the amplifier.</summary>
    public double LinkW(LinkTable table, in UserTerms user) =>
        (CountsUsers ? user.DynamicW : 0) + (CountsAp ? table.Ap.DynamicW : 0);

    /// <summary>What a user's links add to <see cref="FixedW"/>.</summary>
    public double DrawW(LinkTable table, int user, in Usage usage) => usage.Links == 0
        ? 0
        : WakeW(table.Users[user]) + (usage.Links * LinkW(table, table.Users[user])) + (CountsUsers ? usage.AmplifierW : 0);
}
