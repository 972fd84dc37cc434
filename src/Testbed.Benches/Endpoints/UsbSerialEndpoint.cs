using Testbed.Hardware.Transports;

namespace Testbed.Benches.Endpoints;

/// <summary>A USB serial adapter by its serial number, whichever ttyUSB or ttyACM Linux has given it.</summary>
internal sealed record UsbSerialEndpoint(string Serial, int Baud, bool Portable) : SerialEndpoint(Serial, Baud, Portable)
{
    public override string Description => $"USB serial {Serial}";

    public override IEnumerable<string> LockKeys() => Find(Serial).SelectMany(KeysOf).Append(Description);

    public override IByteChannel Open() => Find(Serial) switch
    {
        [var path] => OpenPath(path),
        [] when !OperatingSystem.IsLinux() => throw new IOException("usb_serial works on Linux only. Use port"),
        [] => throw new IOException($"no USB adapter has the serial number {Serial}. Plug it in, or see ls /dev/serial/by-id"),
        var paths => throw new IOException(
            $"{string.Join(" and ", paths)} share the serial number {Serial}. Use port, with a /dev/serial/by-path name"),
    };

    public static List<string> Find(string serial, string terminals = "/sys/class/tty") => Directory.Exists(terminals)
        ? [.. Directory.GetDirectories(terminals).Where(tty => SerialOf(tty) == serial)
            .Select(tty => $"/dev/{Path.GetFileName(tty)}").Order()]
        : [];

    // The USB device is the nearest folder above the terminal that has a vendor. One further up is a hub, with a serial of its
    // own.
    private static string? SerialOf(string tty)
    {
        try
        {
            var folder = (Directory.ResolveLinkTarget(tty, returnFinalTarget: true) ?? new DirectoryInfo(tty)).FullName;
            while (folder is not null && !File.Exists(Path.Combine(folder, "idVendor")))
            {
                folder = Path.GetDirectoryName(folder);
            }

            return folder is null ? null : File.ReadAllText(Path.Combine(folder, "serial")).Trim();
        }
        catch (IOException)
        {
            return null;
        }
    }
}
