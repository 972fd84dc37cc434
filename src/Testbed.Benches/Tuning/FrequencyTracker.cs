using Testbed.Benches.Driving;
using Testbed.Hardware.Protocol;

namespace Testbed.Benches.Tuning;

/// <summary>Trims each user's carriers onto the access point's links, if the access point can measure frequency (protocol 8.2).</summary>
internal sealed class FrequencyTracker(Bench bench, RadioSet set)
{
    private readonly Dictionary<BenchRadio, int> trimsHz = [];

    private bool IsNeeded => set.Ap.Driver.Capabilities.SearchHz > 0;

    /// <summary>Finds the users that the setting listens to for the first time, and sends the trims that have moved.</summary>
    public void BeforeApply(BenchSetting setting)
    {
        if (!IsNeeded || !setting.Chains.Contains(true))
        {
            return;
        }

        foreach (var user in bench.Users.Where(user => setting.IsSending(user) && !trimsHz.ContainsKey(user)))
        {
            trimsHz[user] = Find(user, setting);
        }

        set.Each(radio =>
        {
            if (trimsHz.TryGetValue(radio, out var trimHz) && trimHz != radio.Driver.TrimHz && (radio.Driver.Mode == RadioMode.Sleep || set.LoadOf(radio).Links == 0))
            {
                radio.Driver.SetTrim(trimHz);
            }
        });
    }

    /// <summary>Follows each user's drift, from the measurement that has just ended.</summary>
    public void AfterListening()
    {
        if (!IsNeeded || !bench.Users.Any(user => set.LoadOf(user).Links > 0))
        {
            return;
        }

        long?[] offsetsHz = [];
        set.Only(set.Ap, ap => offsetsHz = ap.Driver.FetchOffsetsHz());
        foreach (var user in bench.Users.Where(user => trimsHz.ContainsKey(user) && set.LoadOf(user).Links > 0))
        {
            var heard = offsetsHz.Skip(user.FirstLink).Take(user.Links).OfType<long>().Order().ToArray();
            if (heard.Length > 0)
            {
                trimsHz[user] = user.Driver.TrimHz - (int)heard[heard.Length / 2];
            }
        }
    }

    private int Find(BenchRadio user, BenchSetting setting)
    {
        var link = user.Links / 2;
        var powersW = new double[user.Links];
        powersW[link] = setting.PowersW(user)!.Max();
        set.Apply(new BenchSetting(bench) { Cabled = setting.Cabled }.Transmit(user, powersW));
        set.AirTime.Extend(bench.File.Timing.Sounding, set.Clock.Now);
        set.Only(set.Ap, ap => ap.Driver.StartMeasurement(bench.File.Timing.Sounding, keepSamples: false));
        set.Wait(bench.File.Timing.Sounding);
        long? peakHz = null;
        set.Only(set.Ap, ap =>
        {
            ap.Driver.Fetch();
            peakHz = ap.Driver.FetchPeakHz();
        });
        set.Apply(new BenchSetting(bench) { Cabled = setting.Cabled });
        return user.Driver.TrimHz - (int)(peakHz - ((user.FirstLink + link) * bench.File.Plan.SpacingHz) ?? 0);
    }
}
