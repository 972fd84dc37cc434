using System.Globalization;
using Testbed.Files.Units;
using Testbed.Files.Yaml;
using Testbed.Hardware.Bridging;

namespace Testbed.Benches.Endpoints;

/// <summary>Reads a radio's <c>soapy</c> section.</summary>
internal static class BridgeReader
{
    public static BridgeEndpoint Read(YamlValue value, bool isAp)
    {
        var map = value.Map(
            "device", "full_scale", "gain", "gain_step", "antenna",
            "channel", "rate", "search", "buffer", "clock", "family", "i2c",
            "host", "ssh_port", "ssh_config", "program");
        if (map.Find(isAp ? "gain_step" : "search") is { } misplaced)
        {
            throw misplaced.Error($"this is for {(isAp ? "users" : "the access point")} only. Remove it.");
        }

        if (!isAp && map.Find("full_scale") is null)
        {
            throw value.Error("the power limits need 'full_scale', the output of a full-scale carrier at top gain. Add it.");
        }

        var port = new PortSettings(
            Decibels(map.Find("gain"), -100),
            map.Find("full_scale")?.Quantity(Dimension.Power, 1e-15, 1e3),
            map.Find("antenna")?.Name());
        var device = map["device"].Text();
        var settings = new BridgeSettings
        {
            Device = BridgeSettings.FaultIn(device) is { } fault ? throw map["device"].Error(fault) : device,
            Family = map.Find("family")?.Choice(BridgeSettings.Families),
            Tx = isAp ? null : port,
            Rx = isAp ? port : null,
            Channel = map.Find("channel")?.Integer(0, 15) ?? 0,
            RateHz = map.Find("rate")?.Quantity(Dimension.Frequency, 1e4, 1e8),
            GainStepDb = Decibels(map.Find("gain_step"), 1),
            SearchHz = (int?)map.Find("search")?.Quantity(Dimension.Frequency, 0, 1e6)
                ?? (isAp ? BridgeSettings.DefaultSearchHz : 0),
            BufferS = map.Find("buffer")?.Quantity(Dimension.Time, 0.005, 2),
            ClockSource = map.Find("clock")?.Name(),
            I2cBus = map.Find("i2c") is { } bus ? ReadBus(bus) : null,
        };
        return new BridgeEndpoint(settings, ReadHost(map));
    }

    private static double? Decibels(YamlValue? value, double leastDb) =>
        value is null ? null : Math.Round(10 * Math.Log10(value.Quantity(Dimension.Ratio, Math.Pow(10, leastDb / 10), 1e20)), 6);

    private static int ReadBus(YamlValue value) =>
        value.Text().Split("/dev/i2c-") is ["", var digits]
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var bus)
            ? bus
            : throw value.Error($"'{value.Text()}' is not a bus. Write it like /dev/i2c-1.");

    private static SshHost? ReadHost(YamlMap map)
    {
        if (map.Find("host") is not { } host)
        {
            return (map.Find("ssh_port") ?? map.Find("ssh_config") ?? map.Find("program")) is { } stray
                ? throw stray.Error("this is for a radio on another host. Add 'host', or remove it.")
                : null;
        }

        var program = map.Find("program")?.Text() ?? "testbed";
        return !SshHost.IsDestination(host.Text()) || host.Text().Count(c => c == ':') == 1
                ? throw host.Error(
                    "write this as host or user@host, in letters, digits, dots and dashes. A port goes in 'ssh_port'.")
            : !SshHost.IsProgram(program)
                ? throw map["program"].Error(
                    "this must be a path of letters, digits and . / _ + - only. Make a link with such a path.")
            : new SshHost(host.Text(), program, map.Find("ssh_port")?.Integer(1, 65_535), map.Find("ssh_config")?.FilePath());
    }
}
