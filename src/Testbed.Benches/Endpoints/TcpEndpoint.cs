using Testbed.Hardware.Transports;

namespace Testbed.Benches.Endpoints;

/// <summary>A raw TCP port, such as ser2net's.</summary>
/// <param name="Baud">The rate of the serial line behind it, which sets how long a reply may take.</param>
internal sealed record TcpEndpoint(string Host, int Port, int Baud = SerialEndpoint.DefaultBaud) : Endpoint
{
    public override string Description => $"{Host}:{Port}";

    public override TimeSpan ByteTime => UartByteTime(Baud);

    /// <summary>Reads <c>host:port</c>, or returns null.</summary>
    public static TcpEndpoint? Parse(string text) =>
        Uri.TryCreate(text.StartsWith("tcp://", StringComparison.Ordinal) ? text : $"tcp://{text}", UriKind.Absolute, out var uri)
        && uri is { Port: > 0, PathAndQuery: "/" or "", UserInfo: "", Fragment: "" }
            ? new TcpEndpoint(uri.DnsSafeHost, uri.Port)
            : null;

    public override IEnumerable<string> LockKeys() => [$"tcp {(Host is "localhost" or "::1" ? "127.0.0.1" : Host)}:{Port}"];

    public override IByteChannel Open() => TcpChannel.Open(Host, Port);
}
