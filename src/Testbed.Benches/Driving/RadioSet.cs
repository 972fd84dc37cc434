using System.Runtime.ExceptionServices;
using Testbed.Benches.Measuring;
using Testbed.Benches.Safety;
using Testbed.Hardware;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Radios;
using Testbed.Hardware.Timing;

namespace Testbed.Benches.Driving;

/// <summary>
/// Drives a bench's radios side by side. Their watchdogs are fed only from within a call here, never from a timer, so a
/// controller that hangs anywhere else lets them run out.
/// </summary>
internal sealed class RadioSet(
    BenchFile file, IReadOnlyList<BenchRadio> radios, Fanout fanout, BenchClock clock, CancellationToken stop)
{
    private static readonly TimeSpan FeedInterval = TimeSpan.FromMilliseconds(100);

    private readonly Load[] loads = new Load[radios.Count];

    public IReadOnlyList<BenchRadio> Radios => radios;

    public BenchRadio Ap { get; } = radios.First(radio => radio.IsAp);

    public BenchClock Clock => clock;

    public AirTime AirTime { get; } = new(file);

    /// <summary>The most serious of the exceptions, so that a passing fault never hides one that ends the work.</summary>
    public static void ThrowWorst(Exception?[] errors)
    {
        var worst = errors.MinBy(error => error switch
        {
            null => 4,
            DisturbanceException { Cause: Disturbance.Watchdog } => 3, // Often just the effect of another radio's delay.
            DisturbanceException => 2,
            OperationCanceledException => 1,
            _ => 0,
        });
        if (worst is not null)
        {
            ThrowIfStillOn(errors);
            ExceptionDispatchInfo.Throw(worst);
        }
    }

    /// <summary>Names every radio that would not switch off, as each needs its power cut.</summary>
    public static void ThrowIfStillOn(Exception?[] errors)
    {
        switch (errors.OfType<StillOnException>().ToList())
        {
            case [var only]:
                throw only;
            case [var first, .. var others]:
                throw new StillOnException(first.Device, $"nor did {string.Join(", ", others.Select(other => other.Device))}");
        }
    }

    public Load LoadOf(BenchRadio radio) => loads[radio.Index];

    public void Each(Action<BenchRadio> job) => ThrowWorst(fanout.Run(index => job(radios[index]), WhileWaiting));

    /// <summary>A job for one radio, with the others kept alive meanwhile.</summary>
    public void Only(BenchRadio chosen, Action<BenchRadio> job) => Each(radio =>
    {
        if (radio == chosen)
        {
            job(radio);
        }
    });

    /// <summary>Lets time pass without a word to any radio.</summary>
    public void Pause(TimeSpan duration) => clock.Sleep(duration, stop);

    /// <summary>Lets time pass, and keeps the radios that are awake alive.</summary>
    public void Wait(TimeSpan duration)
    {
        var end = clock.Now + duration;
        do
        {
            if (radios.Any(IsHungry))
            {
                Each(Feed);
            }

            var left = end - clock.Now;
            clock.Sleep(left < FeedInterval ? left : FeedInterval, stop);
        }
        while (clock.Now < end || radios.Any(radio => radio.Driver.Connection.IsFeedDue?.Invoke() ?? false));
    }

    /// <summary>Returns the powers that each user reports as applied, or null for a radio that is not an awake user.</summary>
    public double[]?[] Apply(BenchSetting setting)
    {
        var levels = radios.Select(radio => setting.PowersW(radio) is { } powersW ? radio.Range!.ToLevels(powersW) : null)
            .ToArray();
        if (AirTime.IsLimited)
        {
            var sending = radios.Where(setting.IsSending).ToList();
            EndBurst();
            Wait(AirTime.RestNeeded(sending, clock.Now));

            // Waking may be slow, and radiates nothing, so it is kept out of the burst.
            Each(radio => radio.Driver.SetMode(
                radio.IsAp ? RadioMode.Rx : levels[radio.Index] is null ? RadioMode.Sleep : RadioMode.Tx));
            AirTime.Begin(sending, clock.Now);
        }

        var appliedW = new double[]?[radios.Count];
        Each(radio =>
        {
            if (radio.IsAp)
            {
                SetReceiver(setting);
            }
            else
            {
                appliedW[radio.Index] = SetUser(radio, levels[radio.Index]);
            }
        });
        return appliedW;
    }

    /// <summary>
    /// Puts radios to sleep, whatever becomes of the others. Returns an exception for each that did not confirm it.
    /// </summary>
    public Exception?[] Sleep(Func<BenchRadio, bool> which)
    {
        var errors = fanout.Run(index =>
        {
            if (which(radios[index]) && radios[index].Driver.Mode != RadioMode.Sleep)
            {
                loads[index] = default;
                radios[index].Driver.Sleep();
            }
        });
        AirTime.End(clock.Now + (Array.Exists(errors, error => error is not null) ? Radio.WatchdogTime : TimeSpan.Zero));
        return errors;
    }

    private void EndBurst()
    {
        Each(radio =>
        {
            if (!radio.IsAp && loads[radio.Index].Links > 0)
            {
                SetUser(radio, new Level?[radio.Links]);
            }
        });
        AirTime.End(clock.Now);
    }

    private void SetReceiver(BenchSetting setting)
    {
        Ap.Driver.SetMode(RadioMode.Rx);
        Ap.Driver.SetPath(setting.Cabled && file.CabledPath is { Switched: true });
        Ap.Driver.SetChains(setting.Chains);
        loads[Ap.Index] = new Load(Awake: true, setting.Chains.Count(on => on), 0);
    }

    private double[]? SetUser(BenchRadio user, Level?[]? levels)
    {
        if (levels is null)
        {
            // Either way there is an exchange, which shows a restart now and not in the middle of a measurement.
            if (user.Driver.Mode == RadioMode.Sleep)
            {
                user.Driver.Ping();
            }

            user.Driver.SetMode(RadioMode.Sleep);
            loads[user.Index] = default;
            return null;
        }

        user.Driver.SetMode(RadioMode.Tx);
        var appliedW = Array.ConvertAll(user.Driver.SetPowers(levels), level => level?.Watts ?? 0);
        loads[user.Index] = new Load(Awake: true, appliedW.Count(powerW => powerW > 0), appliedW.Sum());
        return appliedW;
    }

    private bool IsHungry(BenchRadio radio) => radio.Driver.Connection.IsFeedDue?.Invoke()
        ?? (radio.Driver.Mode != RadioMode.Sleep && clock.Now - radio.Driver.LastContact >= FeedInterval);

    private void Feed(BenchRadio radio)
    {
        if (IsHungry(radio))
        {
            radio.Driver.Feed();
        }
    }

    private void WhileWaiting(int index, bool anyFailed)
    {
        var radio = radios[index];
        if (!anyFailed)
        {
            Feed(radio);
        }
        else if (radio.Driver is { IsReady: true, Mode: not RadioMode.Sleep })
        {
            loads[index] = default;
            radio.Driver.Sleep();
        }
    }
}
