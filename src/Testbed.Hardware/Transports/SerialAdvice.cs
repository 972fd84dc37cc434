namespace Testbed.Hardware.Transports;

/// <summary>What to do about a port that will not open.</summary>
internal static class SerialAdvice
{
    public static string Missing(string path) =>
        $"there is no {path}. Plug the device in, or correct its port (see ls /dev/serial/by-id)";

    public static string Forbidden(string path) =>
        $"no permission to open {path}. Join its group (sudo usermod -aG dialout $USER) and log in again";

    public static string Busy(string path) =>
        $"another program has {path} open. Close it; ModemManager holds a new port for about 10 s";
}
