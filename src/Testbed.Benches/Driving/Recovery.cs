using Testbed.Files.Units;
using Testbed.Hardware;

namespace Testbed.Benches.Driving;

/// <summary>Brings devices back after a fault, with every radio asleep meanwhile.</summary>
internal static class Recovery
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    /// <exception cref="HardwareException">A device stayed away for longer than <paramref name="patience"/>.</exception>
    public static void Restore(RadioSet set, TimeSpan patience)
    {
        var end = set.Clock.Now + patience;
        try
        {
            Persistence.Keep(
                () =>
                {
                    // Monitors second, as one may be reached through any of the radios.
                    set.Each(RestoreRadio);
                    set.Each(RestoreRails);
                    return true;
                },
                () =>
                {
                    set.Pause(Pause);
                    return set.Clock.Now < end;
                });
        }
        catch (DisturbanceException e)
        {
            throw new HardwareException(
                e.Device, $"it did not come back within {Dimension.Time.Format(patience.TotalSeconds)}: {e.Detail}", e);
        }
    }

    private static void RestoreRadio(BenchRadio radio)
    {
        if (!radio.Driver.IsReady)
        {
            radio.Driver.Restore();
        }
    }

    private static void RestoreRails(BenchRadio radio)
    {
        // Every rail, as any of them may have stuck on a conversion that was abandoned unread.
        foreach (var rail in radio.Rails)
        {
            rail.Initialize();
        }
    }
}
