using Testbed.Benches.Specs;
using Testbed.Files.Units;
using Testbed.Simulation.Settings;
using Testbed.Simulation.Truths;

namespace Testbed.Simulation.Faults;

/// <summary>
/// Decides when faults strike one radio and its monitors, by the file's rates or on a test's word, and records them.
/// </summary>
internal sealed class FaultSource
{
    private static readonly string[] Keys =
    [
        "dropped_lines", "garbled_lines", "duplicated_lines", "late_lines", "late_by", "i2c_nacks", "unplug_every", "unplug_for",
        "unplug_cuts_power", "reboot_every", "boot_time", "boot_noise", "brown_out_every", "stuck_every", "stuck_for",
    ];

    private readonly Timeline time;
    private readonly History<InjectedFault> history;
    private readonly string radio;
    private readonly RandomStream root;
    private readonly Source[] sources;

    public FaultSource(SimulationSection section, RadioSpec spec, Timeline time, History<InjectedFault> history)
    {
        (this.time, this.history, radio, root) = (time, history, spec.Name, section.Noise.Fork(spec.Name).Fork("faults"));
        var settings = section.FaultsOf(spec, Keys);
        var forGood = settings.Find("unplug_for") is { IsMap: false } away
            && away.Text().Equals("forever", StringComparison.OrdinalIgnoreCase);
        sources = Array.ConvertAll(Enum.GetValues<FaultKind>(), kind => kind switch
        {
            FaultKind.DroppedRequest or FaultKind.DroppedReply => Share(kind, "dropped_lines"),
            FaultKind.GarbledRequest or FaultKind.GarbledReply => Share(kind, "garbled_lines"),
            FaultKind.DuplicatedRequest or FaultKind.DuplicatedReply => Share(kind, "duplicated_lines"),
            FaultKind.LateRequest or FaultKind.LateReply => Share(kind, "late_lines", Duration("late_by", 0.2)),
            FaultKind.Nack => Share(kind, "i2c_nacks"),
            FaultKind.Unplug => Recurring(kind, "unplug_every", forGood ? TimeSpan.MaxValue : Duration("unplug_for", 2)),
            FaultKind.Reboot => Recurring(kind, "reboot_every", Duration("boot_time", 0.05)),
            FaultKind.BrownOut => Recurring(kind, "brown_out_every"),
            _ => Recurring(kind, "stuck_every", Duration("stuck_for", 2)),
        });
        HasBootNoise = settings.Boolean("boot_noise") ?? false;
        UnplugCutsPower = settings.Boolean("unplug_cuts_power") ?? true;
        Bytes = root.Fork("bytes");

        Source Share(FaultKind kind, string key, TimeSpan duration = default) =>
            new(root.Fork(kind.ToString()), settings.Quantity(key, Dimension.Fraction, 0, 1) ?? 0, null, duration);

        Source Recurring(FaultKind kind, string key, TimeSpan duration = default) =>
            new(root.Fork(kind.ToString()), 0, settings.Quantity(key, Dimension.Time, 0.01, 1e8), duration);

        TimeSpan Duration(string key, double usualS) =>
            TimeSpan.FromSeconds(settings.Quantity(key, Dimension.Time, 0, 86400) ?? usualS);
    }

    public bool HasBootNoise { get; }

    public bool UnplugCutsPower { get; }

    /// <summary>For the content of garbling and of boot noise.</summary>
    public RandomStream Bytes { get; }

    public bool Recurs(FaultKind kind) => sources[(int)kind].MeanIntervalS is not null;

    public TimeSpan DurationOf(FaultKind kind) => sources[(int)kind].Duration;

    /// <summary>
    /// Makes a fault strike the next line or transfer that it can, or the next line with <paramref name="containing"/> in it.
    /// </summary>
    public void Arm(FaultKind kind, TimeSpan duration, byte[] containing) =>
        sources[(int)kind].Armed.Enqueue((duration, containing));

    /// <summary>Whether a fault strikes this line or transfer.</summary>
    public bool Strikes(FaultKind kind, ReadOnlySpan<byte> line, out TimeSpan duration)
    {
        var source = sources[(int)kind];
        var armed = source.Armed.TryPeek(out var next) && line.IndexOf(next.Containing) >= 0;
        duration = armed ? source.Armed.Dequeue().Duration : source.Duration;
        if (!armed && !source.Random.Chance(source.Share))
        {
            return false;
        }

        history.Add(new InjectedFault(time.Now, radio, kind, duration));
        return true;
    }

    /// <summary>Calls <paramref name="strike"/> at random times, if the file gives this kind a mean interval.</summary>
    public void Repeat(FaultKind kind, string device, Action strike)
    {
        if (sources[(int)kind].MeanIntervalS is { } meanS)
        {
            var random = sources[(int)kind].Random.Fork(device);
            Next();

            void Next() => time.At(time.Now + TimeSpan.FromSeconds(meanS * random.Exponential()), () =>
            {
                strike();
                Next();
            });
        }
    }

    private sealed record Source(RandomStream Random, double Share, double? MeanIntervalS, TimeSpan Duration)
    {
        public Queue<(TimeSpan Duration, byte[] Containing)> Armed { get; } = new();
    }
}
