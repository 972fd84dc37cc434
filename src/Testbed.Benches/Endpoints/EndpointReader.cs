using Testbed.Files.Yaml;

namespace Testbed.Benches.Endpoints;

/// <summary>Reads where a radio is.</summary>
internal static class EndpointReader
{
    private static readonly string[] Places = ["port", "usb_serial", "tcp", "soapy"];

    public static IReadOnlyList<string> Keys { get; } = [.. Places, "baud", "serial_driver"];

    public static Endpoint? Read(YamlMap radio, bool simulated)
    {
        if (simulated)
        {
            return Keys.Select(radio.Find).FirstOrDefault(value => value is not null) is { } misplaced
                ? throw misplaced.Error(
                    "this bench is simulated, so its radios are not connected anywhere. Remove this, or 'simulation'.")
                : null;
        }

        var baud = radio.Find("baud")?.Integer(1200, 12_000_000) ?? SerialEndpoint.DefaultBaud;
        var portable = radio.Find("serial_driver")?.Choice("native", "portable") == "portable";
        return Array.FindAll(Places, key => radio.Find(key) is not null) switch
        {
            ["port"] => new SerialEndpoint(radio["port"].Text(), baud, portable),
            ["usb_serial"] => new UsbSerialEndpoint(radio["usb_serial"].Text(), baud, portable),
            ["tcp"] => TcpEndpoint.Parse(radio["tcp"].Text()) is { } tcp
                ? tcp with { Baud = baud }
                : throw radio["tcp"].Error("write this as host:port."),
            ["soapy"] => (radio.Find("baud") ?? radio.Find("serial_driver")) is { } serial
                ? throw serial.Error("a SoapySDR radio has no serial port. Remove this.")
                : BridgeReader.Read(radio["soapy"], isAp: radio["role"].Choice("user", "ap") == "ap"),
            [] => throw radio.Value.Error($"say where {radio["name"].Name()} is. Add one of: {string.Join(", ", Places)}."),
            var several => throw radio[several[1]].Error($"this radio has '{several[0]}' too. Keep one of the two."),
        };
    }
}
