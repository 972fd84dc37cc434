namespace Testbed.Benches.Tuning;

/// <summary>What is known of one user's frequency.</summary>
internal sealed class UserTuning(int links)
{
    private const int SettingsBetweenSearches = 8;

    private double missedAtW;
    private int settingsSinceMiss;

    /// <summary>The trim that puts its carriers on their links. Null until it has been found, and once it is lost.</summary>
    public int? TrimHz { get; set; }

    /// <summary>The searches that have found nothing.</summary>
    public int Misses { get; private set; }

    /// <summary>Its link powers in the setting that is applied.</summary>
    public IReadOnlyList<double>? PowersW { get; set; }

    /// <summary>For each link, the received power over the sent one when its carrier was last seen, or 0.</summary>
    public double[] Gains { get; } = new double[links];

    /// <summary>
    /// A user that was too weak to find is sought again when it is louder, and now and then in case the channel has changed.
    /// </summary>
    public bool IsSearchDue(double powerW) =>
        TrimHz is null && (powerW > 1.5 * missedAtW || ++settingsSinceMiss >= SettingsBetweenSearches);

    public void Searched(int? foundHz, double powerW)
    {
        (TrimHz, missedAtW, settingsSinceMiss) = (foundHz, foundHz is null ? powerW : 0, 0);
        Misses += foundHz is null ? 1 : 0;
    }
}
