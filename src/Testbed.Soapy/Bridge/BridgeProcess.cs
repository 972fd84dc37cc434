using System.Runtime.InteropServices;
using System.Text;
using Testbed.Hardware;
using Testbed.Hardware.Bridging;
using Testbed.Hardware.Timing;
using Testbed.Soapy.Native;
using Testbed.Soapy.Radios;

namespace Testbed.Soapy.Bridge;

/// <summary>Makes this process a front-end on its standard input and output.</summary>
internal static class BridgeProcess
{
    private static readonly TimeSpan LongestClose = TimeSpan.FromSeconds(5);

    /// <summary>Takes the first line of standard input, and not a byte more.</summary>
    /// <exception cref="FormatException">The message gives the mend.</exception>
    public static BridgeSettings ReadSettings(CancellationToken stop) => BridgeSettings.Parse(Task.Run(() =>
    {
        using var input = Posix.StandardInput();
        var line = new List<byte>();
        for (int next; line.Count < BridgeSettings.LongestLine && (next = input.ReadByte()) is not (-1 or '\n');)
        {
            line.Add((byte)next);
        }

        return Encoding.UTF8.GetString([.. line]);
    }, stop).WaitAsync(stop).GetAwaiter().GetResult());

    /// <exception cref="HardwareException">The radio cannot be opened, or has failed.</exception>
    public static void Serve(BridgeSettings settings, CancellationToken stop)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new HardwareException(
                BridgeSettings.Speaker, "it runs on Linux only. Plug the radio into a Linux host, and name that host.");
        }

        // Ctrl-Z would freeze the watchdog with the radio on.
        using var suspend = PosixSignalRegistration.Create(PosixSignal.SIGTSTP, context => context.Cancel = true);
        using var output = Posix.TakeStandardOutput();

        // Every thread that starts from here on inherits this, the driver's too. One left behind could hold a lock that streaming
        // needs.
        Posix.FavourThisThread();
        try
        {
            var device = SoapyDevice.Open(settings.Device, RadioFamily.Of(settings).Package);
            var clock = new RealClock();
            try
            {
                using var radio = new SdrFrontEnd(device, settings, clock);
                output.Write(Encoding.ASCII.GetBytes(BridgeSettings.ReadyLine + "\n"));
                new BridgeLoop(radio, Posix.StandardInput(), output, clock).Run(stop);
            }
            finally
            {
                Sentry.Spawn(device.Dispose).Join(LongestClose);
            }
        }
        catch (Exception e) when (e is DriverException or IOException)
        {
            throw new HardwareException(BridgeSettings.Speaker, e.Message + ".", e);
        }
    }
}
