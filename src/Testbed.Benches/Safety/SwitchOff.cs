using Testbed.Benches.Driving;
using Testbed.Benches.Locks;
using Testbed.Hardware;
using Testbed.Hardware.Radios;
using Testbed.Hardware.Timing;

namespace Testbed.Benches.Safety;

/// <summary>What became of one radio.</summary>
/// <param name="Problem">Why it could not be shown to be off.</param>
internal sealed record RadioOff(string Name, bool Off, string? Problem);

/// <summary>
/// Switches a bench's radios off from outside, each whatever becomes of the others. It needs no monitor and no plan.
/// </summary>
internal sealed class SwitchOff(BenchClock clock)
{
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan TimeToDie = TimeSpan.FromSeconds(3);

    private readonly Dictionary<int, LockHolder> stopped = [];

    /// <summary>The controllers that held the bench.</summary>
    public IReadOnlyList<LockHolder> Stopped => [.. stopped.Values];

    /// <summary>Stops whoever has opened a bench from this file, whatever the file has been made to say since.</summary>
    /// <exception cref="HardwareException">It could not be stopped.</exception>
    public void StopHolderOf(string benchPath) => Seize([DeviceLocks.KeyOfFile(benchPath)]).Dispose();

    public List<RadioOff> Run(IReadOnlyList<RadioPlace> radios)
    {
        using var fanout = new Fanout(radios.Count, useThreads: true);
        var errors = fanout.Run(index =>
        {
            var name = radios[index].Name;
            var endpoint = radios[index].Endpoint ?? throw new HardwareException(name, radios[index].Problem!);
            using var locks = Seize([.. endpoint.LockKeys().Select(key => (name, key))]);
            using var radio = new Radio(name, endpoint.Connection(), clock, CancellationToken.None);
            radio.SwitchOff();
        });
        return [.. radios.Zip(errors, (radio, error) =>
            new RadioOff(radio.Name, Off: error is null, (error as HardwareException)?.Detail ?? error?.Message))];
    }

    private DeviceLocks Seize((string Device, string Key)[] keys)
    {
        var start = clock.Now;
        while (true)
        {
            try
            {
                return DeviceLocks.Take(keys);
            }
            catch (DeviceInUseException busy) when (clock.Now - start < TimeToStop + TimeToDie)
            {
                if (busy.Holder is { } holder)
                {
                    lock (stopped)
                    {
                        var kill = clock.Now - start > TimeToStop;
                        if ((kill || !stopped.ContainsKey(holder.ProcessId)) && HolderStopper.Stop(holder, busy.Key, kill))
                        {
                            stopped[holder.ProcessId] = holder;
                        }
                    }
                }

                clock.Sleep(TimeSpan.FromMilliseconds(20));
            }
            catch (DeviceInUseException busy)
            {
                throw new HardwareException(
                    busy.Device,
                    $"{busy.Holder?.ToString() ?? "a controller"} could not be stopped. Run this as that user, or as root.");
            }
        }
    }
}
