using Testbed.Hardware.Bridging;
using Testbed.Hardware.Timing;
using Testbed.Soapy.Native;

namespace Testbed.Soapy.Bridge;

/// <summary>
/// Stands in for the watchdog when the thread that serves the protocol is stuck, in a driver, on the I2C bus or on standard
/// output. It silences the radio from another thread, and if the first stays stuck, ends the process, which takes the device from
/// its driver.
/// </summary>
internal sealed class Sentry : IDisposable
{
    private const int HardwareFaultExit = 3;
    private const string LastWords = $"error: {BridgeSettings.Speaker}: it was stuck in its driver, its I2C bus or its output.";

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(30);
    private static readonly TimeSpan LastChance = TimeSpan.FromSeconds(1.5);

    private readonly CancellationTokenSource done = new();
    private readonly Thread thread;

    /// <param name="due">When the serving thread must next have shown that it is alive, if ever.</param>
    public Sentry(Func<TimeSpan?> due, Action silence, BenchClock clock)
    {
        thread = Spawn(() =>
        {
            TimeSpan? silencedAt = null;
            while (!done.Token.WaitHandle.WaitOne(Interval))
            {
                if (!(clock.Now > due() + Grace))
                {
                    silencedAt = null;
                }
                else if (silencedAt is null)
                {
                    silencedAt = clock.Now;
                    Spawn(silence);
                }
                else if (clock.Now > silencedAt + LastChance)
                {
                    // Standard error may be what is stuck.
                    Spawn(() => Console.Error.WriteLine(LastWords)).Join(Grace);
                    Posix.ExitNow(HardwareFaultExit);
                }
            }
        });
    }

    public static Thread Spawn(Action work)
    {
        var thread = new Thread(() => work()) { IsBackground = true };
        thread.Start();
        return thread;
    }

    public void Dispose()
    {
        done.Cancel();
        thread.Join();
        done.Dispose();
    }
}
