using Testbed.Benches;
using Testbed.Calibration.Prediction;
using Testbed.Campaigns.Budgets;

namespace Testbed.Campaigns.Soundings;

/// <summary>Measures the noise with every user silent, and then every link's gain.</summary>
internal sealed class Sounder(Bench bench, BenchModel model, Headroom headroom)
{
    private readonly NoiseFloor floor = new(bench.Ap.Links, bench.NoiseBandwidthHz * bench.File.Timing.Sounding.TotalSeconds);
    private SoundingDraw?[] lastDraws = new SoundingDraw?[bench.Radios.Count];

    /// <param name="takesPart">By a user's place among the users.</param>
    /// <param name="capW">The highest setting to sound at.</param>
    public Sounding Sound(Func<int, bool> takesPart, double capW)
    {
        var (listener, users) = (new Listener(bench, model), model.Users.Where((_, user) => takesPart(user)).ToList());
        var light = WeighSuspects(listener, users);
        var silence = listener.Listen(new BenchSetting(bench).Receive(_ => true));
        floor.Add([.. silence.Measurement.Received.Select(reception => reception.PowerW)]);

        var probes = users.SelectMany(user => Probe.For(user, capW)).ToList();
        var draws = new SoundingDraw?[bench.Radios.Count];
        for (var pending = probes.FindAll(probe => floor.PowersW[probe.Link] > 0); pending.Count > 0;)
        {
            var step = listener.Listen(Compose(pending));
            Hear(pending, step);
            pending.RemoveAll(probe => probe.IsDone);
            foreach (var radio in bench.Radios.Where(radio => radio.IsAp || step.Applied.IsSending(radio)))
            {
                draws[radio.Index] ??= listener.DrawOf(radio, step) with { Light = light.GetValueOrDefault(radio) };
            }
        }

        bench.Sleep();
        var links = Enumerable.Repeat(SoundedLink.NotSounded, bench.Ap.Links).ToArray();
        foreach (var probe in probes)
        {
            links[probe.Link] = probe.Found with { MaxSettingW = headroom.MaxSettingW(probe) };
        }

        return new Sounding(bench.File, model)
        {
            Links = links,
            ReceiverNoiseW = [.. floor.PowersW],
            NoiseW = [.. floor.PowersW.Select(noiseW => noiseW * bench.File.Plan.BandwidthHz / bench.NoiseBandwidthHz)],
            NoiseU = [.. floor.Uncertainties],
            NoiseVarianceS = floor.RelativeVariance * bench.File.Timing.Sounding.TotalSeconds,
            Draws = lastDraws = draws,
            Saturated = probes.Exists(probe => double.IsNaN(probe.HeardW + floor.PowersW[probe.Link])),
            DurationS = listener.DurationS,
            EnergyJ = listener.EnergyJ,
        };
    }

    /// <summary>A weak transmitter draws its due at the lightest load, and a thrifty radio does not.</summary>
    private Dictionary<BenchRadio, SoundingDraw> WeighSuspects(Listener listener, List<UserModel> users)
    {
        var suspects = users.FindAll(
            user => ShortfallDetector.CanJudge(user, model) && lastDraws[user.Radio.Index] is { IsShort: true });
        if (suspects.Count == 0)
        {
            return [];
        }

        var setting = new BenchSetting(bench);
        suspects.ForEach(user => setting.Transmit(user.Radio, [user.SettingsW[0], .. new double[user.Radio.Links - 1]]));
        var step = listener.Weigh(setting);
        return suspects.ToDictionary(user => user.Radio, user => listener.DrawOf(user.Radio, step));
    }

    /// <summary>As many of the links as each user's cap lets it send together.</summary>
    private BenchSetting Compose(List<Probe> pending)
    {
        var setting = new BenchSetting(bench);
        foreach (var probes in pending.GroupBy(probe => probe.User.Radio))
        {
            var (powersW, totalW) = (new double[probes.Key.Links], 0.0);
            foreach (var probe in probes.Where(
                probe => totalW == 0 || totalW + probe.SettingW <= probes.Key.MaxTotalW * (1 + 5e-9)))
            {
                totalW += powersW[probe.OwnLink] = probe.SettingW;
            }

            setting.Transmit(probes.Key, powersW);
        }

        return setting;
    }

    private void Hear(List<Probe> pending, Step step)
    {
        var received = step.Measurement.Received;
        headroom.Add(received);
        var loudestW = received.Max(reception => reception.PowerW);
        foreach (var probes in pending.Where(probe => step.Applied.Chains[probe.Link]).GroupBy(probe => probe.User))
        {
            var settingsW = step.Applied.PowersW(probes.Key.Radio)!;
            var outputsW = probes.Key.ToOutputsW(settingsW);
            foreach (var probe in probes)
            {
                var (link, own, noiseW) = (probe.Link, probe.OwnLink, floor.PowersW[probe.Link]);
                var found = SoundedLink.From(
                    received[link].PowerW, noiseW, floor.Uncertainties[link], floor.RelativeVariance, settingsW[own],
                    outputsW[own]);
                probe.Take(found, received[link], noiseW, loudestW);
            }
        }
    }
}
