using Testbed.Benches;
using Testbed.Benches.Measuring;
using Testbed.Calibration.Prediction;
using Testbed.Hardware;

namespace Testbed.Campaigns.Soundings;

/// <summary>Measures the noise with every user silent, and then every link's gain. A step that a fault spoils is taken again.</summary>
internal sealed class Sounder(Bench bench, BenchModel model, Headroom headroom)
{
    private const int MostTries = 20;

    private readonly NoiseFloor floor = new(bench.Ap.Links, bench.NoiseBandwidthHz * bench.File.Timing.Sounding.TotalSeconds);

    private double StepS => (bench.File.Timing.Settle + bench.File.Timing.Sounding).TotalSeconds;

    /// <param name="takesPart">By a user's place among the users.</param>
    /// <param name="capW">The highest setting to sound at.</param>
    public Sounding Sound(Func<int, bool> takesPart, double capW)
    {
        var links = new SoundedLink[bench.Ap.Links];
        Array.Fill(links, SoundedLink.NotSounded);
        var draws = new SoundingDraw?[bench.Radios.Count];
        var (_, silence) = Listen(new BenchSetting(bench).Receive(_ => true));
        floor.Add([.. silence.Received.Select(reception => reception.PowerW)]);
        var (steps, drawnW) = (1, DrawW(silence));

        List<Probe> pending = [.. model.Users.Where((_, user) => takesPart(user)).SelectMany(user => Probes(user, capW))];
        var heard = new List<(Probe Probe, double PowerW)>();
        foreach (var jammed in pending.Where(IsJammed))
        {
            links[jammed.Link] = SoundedLink.Unusable;
        }

        pending.RemoveAll(IsJammed);
        while (pending.Count > 0)
        {
            var (setting, sent) = NextStep(pending);
            var (applied, measurement) = Listen(setting);
            headroom.Add(measurement.Received);
            (steps, drawnW) = (steps + 1, drawnW + DrawW(measurement));
            NoteDraws(draws, applied, measurement);
            var loudestW = measurement.Received.Max(reception => reception.PowerW);
            var outputsW = sent.Select(probe => probe.User).Distinct().ToDictionary(user => user, user => user.ToOutputsW(applied.PowersW(user.Radio)!));
            var done = new HashSet<Probe>();
            foreach (var probe in sent)
            {
                var reception = measurement.Received[probe.Link];
                links[probe.Link] = Estimate(probe, applied, outputsW[probe.User][probe.OwnLink], reception.PowerW);
                if (!(reception.Saturated ? probe.BackOff() : probe.Raise(reception.PowerW - floor.PowersW[probe.Link], loudestW)))
                {
                    done.Add(probe);
                    heard.Add((probe, reception.PowerW));
                }
            }

            pending.RemoveAll(done.Contains);
        }

        bench.Sleep();
        foreach (var (probe, heardW) in heard)
        {
            ref var link = ref links[probe.Link];
            link = link with { MaxSettingW = headroom.MaxSettingW(link, heardW, probe.IsBackedOff) };
        }

        return new Sounding(bench.File, model)
        {
            Links = links,
            ReceiverNoiseW = [.. floor.PowersW],
            NoiseW = [.. floor.PowersW.Select(noiseW => noiseW * bench.File.Plan.BandwidthHz / bench.NoiseBandwidthHz)],
            NoiseU = [.. floor.Uncertainties],
            NoiseVarianceS = floor.RelativeVariance * bench.File.Timing.Sounding.TotalSeconds,
            Draws = draws,
            DurationS = steps * StepS,
            EnergyJ = drawnW * StepS,
        };
    }

    private static IEnumerable<Probe> Probes(UserModel user, double capW)
    {
        var fullW = Probe.FullW(user, capW);
        return Enumerable.Range(0, user.Radio.Links).Select(link => new Probe(user, link, fullW));
    }

    private bool IsJammed(Probe probe) => double.IsNaN(floor.PowersW[probe.Link]);

    private double DrawW(Measurement measurement) => bench.Radios.Sum(radio => model.MeasuredW(radio, measurement));

    /// <summary>As many of the links as each user's cap lets it send together.</summary>
    private (BenchSetting Setting, List<Probe> Sent) NextStep(List<Probe> pending)
    {
        var (setting, sent) = (new BenchSetting(bench), new List<Probe>());
        foreach (var probes in pending.GroupBy(probe => probe.User.Radio))
        {
            var (powersW, totalW) = (new double[probes.Key.Links], 0.0);
            foreach (var probe in probes.Where(probe => totalW + probe.SettingW <= probes.Key.MaxTotalW * (1 + 5e-9) || totalW == 0))
            {
                totalW += powersW[probe.OwnLink] = probe.SettingW;
                sent.Add(probe);
            }

            setting.Transmit(probes.Key, powersW);
        }

        return (setting, sent);
    }

    private (BenchSetting Applied, Measurement Measurement) Listen(BenchSetting setting)
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                var applied = bench.Apply(setting);
                bench.Wait(bench.File.Timing.Settle);
                return (applied, bench.Measure(bench.File.Timing.Sounding));
            }
            catch (DisturbanceException fault) when (tries == MostTries)
            {
                throw new HardwareException(fault.Device, $"faults spoiled {MostTries} soundings in a row. The last: {fault.Detail}", fault);
            }
            catch (DisturbanceException)
            {
                // The bench has logged it. A fault that comes back gets as long to pass as a device that is away.
                bench.Wait(tries == 1 ? TimeSpan.Zero : bench.File.Timing.Reconnect / MostTries);
            }
        }
    }

    private SoundedLink Estimate(Probe probe, BenchSetting applied, double outputW, double heardW)
    {
        var settingW = applied.PowersW(probe.User.Radio)![probe.OwnLink];
        return SoundedLink.From(heardW, floor.PowersW[probe.Link], floor.Uncertainties[probe.Link], floor.RelativeVariance, settingW, outputW);
    }

    private void NoteDraws(SoundingDraw?[] draws, BenchSetting applied, Measurement measurement)
    {
        foreach (var radio in bench.Radios.Where(radio => radio.IsAp || applied.IsSending(radio)))
        {
            draws[radio.Index] ??= new SoundingDraw(applied.PowersW(radio) ?? [], model.PredictW(radio, applied), model.MeasuredW(radio, measurement));
        }
    }
}
