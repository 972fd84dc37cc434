using Testbed.Benches.Driving;
using Testbed.Benches.Measuring;
using Testbed.Files;
using Testbed.Files.Units;
using Testbed.Hardware;
using Testbed.Hardware.Protocol;

namespace Testbed.Benches.Tuning;

/// <summary>
/// Trims each user's carriers onto the access point's links, if the access point can measure frequency (protocol 8.2).
/// </summary>
internal sealed class FrequencyTracker
{
    private const double LossOfCarrier = 0.1;

    private readonly Bench bench;
    private readonly RadioSet set;
    private readonly Dictionary<BenchRadio, UserTuning> users;
    private readonly int searchHz;
    private bool cabled;

    /// <exception cref="InputException">A user that is off by the whole search would leave the bands.</exception>
    public FrequencyTracker(Bench bench, RadioSet set)
    {
        (this.bench, this.set, searchHz) = (bench, set, set.Ap.Driver.Capabilities.SearchHz);
        users = searchHz > 0 ? bench.Users.ToDictionary(user => user, user => new UserTuning(user.Links)) : [];
        var plan = bench.File.Plan;
        foreach (var link in Enumerable.Range(0, plan.Links))
        {
            if (!bench.File.Limits.Allows(plan.CentreHz(link), plan.BandwidthHz + (2.0 * searchHz)))
            {
                throw new InputException(
                    $"{bench.File.Path}: link {link} is less than {set.Ap.Name}'s search of "
                    + $"{Dimension.Frequency.Format(searchHz)} from the edge of its band, and a user may be that far off. "
                    + "Move the plan inwards, or narrow the search.");
            }
        }
    }

    /// <summary>A carrier this near its link's centre lies wholly within what the receiver measures.</summary>
    private int ToleranceHz => (int)(bench.NoiseBandwidthHz / 3);

    /// <summary>Sets a user's trim, which a front-end takes only while its links are off.</summary>
    public static void Trim(RadioSet set, BenchRadio user, int trimHz)
    {
        if (trimHz != user.Driver.TrimHz)
        {
            if (set.LoadOf(user).Links > 0)
            {
                user.Driver.SetPowers(new Level?[user.Links]);
            }

            user.Driver.SetTrim(trimHz);
        }
    }

    /// <summary>Finds the users that the setting needs and that are not yet found, and sends the trims that have moved.</summary>
    public void BeforeApply(BenchSetting setting)
    {
        foreach (var (user, tuning) in users)
        {
            tuning.PowersW = setting.PowersW(user);
            if (setting.Cabled != cabled)
            {
                Array.Clear(tuning.Gains);
            }

            if (setting.IsSending(user) && setting.Chains.Contains(true)
                && tuning.PowersW!.Max() is var powerW && tuning.IsSearchDue(powerW))
            {
                // Another link each time, in case the last was in a fade.
                var link = ((user.Links / 2) + tuning.Misses) % user.Links;
                tuning.Searched(new OffsetSearch(bench, set, user, link, powerW, setting.Cabled).Run(ToleranceHz), powerW);
            }
        }

        // Tuning is slow on some radios, so a small drift is left alone.
        cabled = setting.Cabled;
        var moved = users.Keys.Where(user => Math.Abs(users[user].TrimHz - user.Driver.TrimHz ?? 0) > ToleranceHz / 8)
            .ToHashSet();
        if (moved.Count > 0)
        {
            set.Each(radio =>
            {
                if (moved.Contains(radio))
                {
                    Trim(set, radio, users[radio].TrimHz!.Value);
                }
            });
        }
    }

    /// <summary>Follows each user's drift, from the measurement that has just ended.</summary>
    /// <exception cref="DisturbanceException">A user had drifted so far that its power was not measured whole.</exception>
    public void AfterListening(Measurement measurement)
    {
        var sending = users.Keys.Where(user => users[user].TrimHz is not null && set.LoadOf(user).Links > 0).ToList();
        if (sending.Count == 0)
        {
            return;
        }

        long?[] offsetsHz = [];
        set.Only(set.Ap, ap => offsetsHz = ap.Driver.FetchOffsetsHz());
        if (sending.FindAll(user => !Follow(user, offsetsHz, measurement.Received)) is [var lost, ..])
        {
            throw new DisturbanceException(
                lost.Name, Disturbance.FrontEndFault, "its carriers drifted off their links, or faded away.");
        }
    }

    private bool Follow(BenchRadio user, long?[] offsetsHz, IReadOnlyList<Reception> received)
    {
        var (tuning, heardHz, vanished) = (users[user], new List<long>(), false);
        for (var link = 0; link < user.Links; link++)
        {
            // The gain is not a number where the chain was off or saturated.
            if (received[user.FirstLink + link].PowerW / tuning.PowersW![link] is var gain && !double.IsFinite(gain))
            {
                continue;
            }

            if (offsetsHz[user.FirstLink + link] is { } offsetHz)
            {
                heardHz.Add(offsetHz);
                tuning.Gains[link] = gain;
            }
            else
            {
                vanished |= gain < LossOfCarrier * tuning.Gains[link];
            }
        }

        heardHz.Sort();
        var driftHz = heardHz.Count > 0 ? heardHz[heardHz.Count / 2] : 0;
        if (heardHz.Count > 0 ? Math.Abs(driftHz) > ToleranceHz || Math.Abs(user.Driver.TrimHz - driftHz) > searchHz : vanished)
        {
            tuning.TrimHz = null;
            Array.Clear(tuning.Gains);
            return false;
        }

        tuning.TrimHz = heardHz.Count > 0 ? user.Driver.TrimHz - (int)driftHz : tuning.TrimHz;
        return true;
    }
}
