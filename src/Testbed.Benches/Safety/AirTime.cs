using Testbed.Files;
using Testbed.Files.Units;
using Testbed.Hardware;

namespace Testbed.Benches.Safety;

/// <summary>
/// Keeps the duty cycle and the on-time. A burst lasts from when a setting is applied until its radios have confirmed that they
/// are off, and each of them then rests long enough that the burst and the rest together keep the duty cycle.
/// </summary>
internal sealed class AirTime(BenchFile file)
{
    private readonly Dictionary<BenchRadio, TimeSpan> restUntil = [];
    private IReadOnlyList<BenchRadio> sending = [];
    private TimeSpan start;
    private TimeSpan planned;

    /// <summary>Whether there is a limit, so that each setting must be a burst of its own.</summary>
    public bool IsLimited { get; } = file.Limits.DutyCycle < 1 || file.Limits.MaxOnTime is not null;

    public TimeSpan RestNeeded(IEnumerable<BenchRadio> radios, TimeSpan now) =>
        radios.Select(radio => restUntil.GetValueOrDefault(radio) - now).Append(TimeSpan.Zero).Max();

    public void Begin(IReadOnlyList<BenchRadio> radios, TimeSpan now) => (sending, start, planned) = (radios, now, TimeSpan.Zero);

    public void End(TimeSpan at)
    {
        foreach (var radio in sending)
        {
            restUntil[radio] = start + ((at - start) / file.Limits.DutyCycle);
        }

        sending = [];
    }

    /// <summary>Refuses to keep the burst going for <paramref name="duration"/> more if that would pass the on-time.</summary>
    public void Extend(TimeSpan duration, TimeSpan now)
    {
        if (sending.Count == 0 || file.Limits.MaxOnTime is not { } limit)
        {
            return;
        }

        planned += duration;
        if (planned > limit)
        {
            throw new InputException(
                $"{file.Path}: this needs a burst of {Dimension.Time.Format(planned.TotalSeconds)}, and max_on_time is "
                + $"{Dimension.Time.Format(limit.TotalSeconds)}. Shorten the settling or the dwell.");
        }

        Overrun(duration, now);
    }

    /// <summary>The same for time that was not planned, which is a fault and not the user's mistake.</summary>
    public void Overrun(TimeSpan duration, TimeSpan now)
    {
        if (sending.Count > 0 && now + duration - start > file.Limits.MaxOnTime)
        {
            throw new DisturbanceException(
                sending[0].Name, Disturbance.OnTime, "delays left too little of max_on_time for the measurement.");
        }
    }
}
