using Testbed.Hardware.Transports;

namespace Testbed.Benches.Endpoints;

/// <summary>A serial port by its path, which is looked up afresh at each reconnection.</summary>
/// <param name="Portable">Use System.IO.Ports even on Linux.</param>
internal record SerialEndpoint(string Port, int Baud = SerialEndpoint.DefaultBaud, bool Portable = false) : Endpoint
{
    public const int DefaultBaud = 115200;

    public override string Description => Port;

    public override TimeSpan ByteTime => UartByteTime(Baud);

    public override IEnumerable<string> LockKeys() => KeysOf(Port);

    public override IByteChannel Open() => OpenPath(Port);

    protected static string[] KeysOf(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return [path.ToUpperInvariant()];
        }

        // The name is held as well as its target, so that a run can still be found while its device is unplugged.
        var name = Path.GetFullPath(path);
        return [name, File.Exists(name) ? File.ResolveLinkTarget(name, returnFinalTarget: true)?.FullName ?? name : name];
    }

    protected IByteChannel OpenPath(string path) =>
        OperatingSystem.IsLinux() && !Portable
            ? TerminalChannel.Open(path, Baud, exclusive: true)
            : PortableSerial.Open(path, Baud);
}
