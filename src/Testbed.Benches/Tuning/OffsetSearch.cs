using Testbed.Benches.Driving;
using Testbed.Files.Units;
using Testbed.Hardware;

namespace Testbed.Benches.Tuning;

/// <summary>
/// Finds a user's offset by sending one carrier, with every other user asleep. A peak far from its link counts only once it has
/// moved with the trim, which a stranger's carrier or a spur does not.
/// </summary>
internal sealed class OffsetSearch(Bench bench, RadioSet set, BenchRadio user, int link, double powerW, bool cabled)
{
    private const int MostRounds = 4;

    /// <summary>The trim that centres the carrier, or null if it cannot be heard. The user is left asleep.</summary>
    /// <exception cref="HardwareException">The user is further off than the access point's search allows.</exception>
    public int? Run(int toleranceHz)
    {
        var (searchHz, startHz) = (set.Ap.Driver.Capabilities.SearchHz, user.Driver.TrimHz);

        // Far enough to bring a carrier out from behind the receiver's DC spike.
        var nudgeHz = (int)Math.Min(bench.File.Plan.BandwidthHz / 2, searchHz) * (startHz > 0 ? -1 : 1);
        var (trimHz, nudged) = (startHz, false);
        long? beyondHz = null;
        for (var round = 0; round < MostRounds; round++)
        {
            var neededHz = trimHz - ErrorHz(trimHz);
            if (neededHz is { } needed && Math.Abs(needed) <= searchHz)
            {
                if (Math.Abs(needed - trimHz) <= toleranceHz)
                {
                    return (int)needed;
                }

                trimHz = (int)needed;
            }
            else if (!nudged)
            {
                (trimHz, nudged, beyondHz) = (startHz + nudgeHz, true, neededHz);
            }
            else if (neededHz is { } again && beyondHz is { } before && Math.Abs(again - before) < Math.Abs(nudgeHz) / 4)
            {
                throw new HardwareException(
                    user.Name,
                    $"it is {Dimension.Frequency.Format(Math.Abs(again), 3)} off {set.Ap.Name}'s frequency, "
                    + $"and may be trimmed by {Dimension.Frequency.Format(searchHz)} at most. "
                    + $"Raise {set.Ap.Name}'s search, or give the radios one clock.");
            }
            else
            {
                break;
            }
        }

        set.Only(user, radio => radio.Driver.SetTrim(startHz));
        return null;
    }

    /// <summary>How far the strongest carrier is from the link, with the user at a trim.</summary>
    private long? ErrorHz(int trimHz)
    {
        var (timing, powersW) = (bench.File.Timing, new double[user.Links]);
        powersW[link] = powerW;
        set.Only(user, _ => FrequencyTracker.Trim(set, user, trimHz));
        set.Apply(new BenchSetting(bench) { Cabled = cabled }.Transmit(user, powersW));
        set.AirTime.Extend(timing.Settle + timing.Sounding, set.Clock.Now);
        set.Wait(timing.Settle);
        set.Only(set.Ap, ap => ap.Driver.StartMeasurement(timing.Sounding, keepSamples: false));
        set.Wait(timing.Sounding);
        long? peakHz = null;
        set.Only(set.Ap, ap =>
        {
            ap.Driver.Fetch();
            peakHz = ap.Driver.FetchPeakHz();
        });
        set.Apply(new BenchSetting(bench) { Cabled = cabled });
        return peakHz - ((user.FirstLink + link) * bench.File.Plan.SpacingHz);
    }
}
