using System.Globalization;
using Testbed.Files;
using Testbed.Files.Units;
using Testbed.Files.Yaml;
using Testbed.Hardware.Monitors;

namespace Testbed.Benches.Specs;

/// <summary>Reads the rails of a bench file, and refuses two that would read the same chip.</summary>
internal sealed class RailReader(IReadOnlyCollection<string> radioNames, bool simulated)
{
    private const int MostRails = 8;

    private readonly List<RailSpec> seen = [];

    public List<RailSpec> Read(YamlValue list, string radio) => [.. list.List(MostRails).Select(item => ReadRail(item, radio))];

    private RailSpec ReadRail(YamlValue item, string radio)
    {
        var map = item.Map(
            "name", "chip", "bus", "via", "address", "mux", "shunt", "shunt_tolerance", "grade", "max_current", "reversed");
        var chip = map.Find("chip")?.Choice(MonitorChip.Ina219, MonitorChip.Ina226, RailSpec.CustomChip) ?? MonitorChip.Ina219;
        var mux = map.Find("mux")?.Map("address", "channel");
        var rail = new RailSpec(
            radio,
            map.Find("name")?.Name() ?? "main",
            chip,
            ReadBus(map, radio),
            map.Find("address") is { } address ? ReadAddress(address, 0x40, 0x4F) : 0x40,
            mux is null
                ? null
                : new MuxChannel(
                    mux.Find("address") is { } at ? ReadAddress(at, 0x70, 0x77) : 0x70, mux["channel"].Integer(0, 7)),
            chip == RailSpec.CustomChip ? 0 : map["shunt"].Quantity(Dimension.Resistance, 1e-4, 1e3),
            map.Find("shunt_tolerance")?.Quantity(Dimension.Fraction, 0, 0.2) ?? 0.01,
            map.Find("grade")?.Choice("a", "b") == "b",
            map.Find("max_current")?.Quantity(Dimension.Current, 1e-6, 1e3),
            map.Find("reversed")?.Boolean() ?? false);
        if (seen.Exists(other => other.Device == rail.Device))
        {
            throw item.Error($"{radio} has two rails named '{rail.Name}'. Give each a name of its own.");
        }

        if (seen.Find(other => Collide(rail, other)) is { } twin)
        {
            throw item.Error(
                $"{twin.Device} is at 0x{rail.Address:X2} on {rail.Bus} too. Give each monitor its own address or mux channel.");
        }

        seen.Add(rail);
        return rail;
    }

    // A chip in front of a multiplexer answers along with any behind it.
    private static bool Collide(RailSpec a, RailSpec b) =>
        a.Chip != RailSpec.CustomChip && b.Chip != RailSpec.CustomChip && a.Bus == b.Bus && a.Address == b.Address
        && (a.Mux is null || b.Mux is null || a.Mux == b.Mux);

    private static int ReadAddress(YamlValue value, int first, int last)
    {
        try
        {
            return value.Integer(first, last);
        }
        catch (InputException)
        {
            throw value.Error($"'{value.Text()}' must be from 0x{first:X2} to 0x{last:X2}, written with the 0x.");
        }
    }

    private I2cRoute ReadBus(YamlMap map, string radio)
    {
        const string LinuxPrefix = "/dev/i2c-";
        var text = map.Find("bus")?.Text() ?? "radio";
        var via = map.Find("via");
        if (text == "radio")
        {
            return via is null || radioNames.Contains(via.Text())
                ? new I2cRoute.ThroughRadio(via?.Text() ?? radio)
                : throw via.Error($"there is no radio '{via.Text()}'. {Spelling.Suggest(via.Text(), radioNames)}");
        }

        return text.Split(':', 2) switch
        {
            _ when via is not null => throw via.Error("this goes only with 'bus: radio'. Remove one of the two."),
            _ when simulated => throw map["bus"].Error("a simulated monitor is on its radio's bus. Remove this line."),
            ["ft232h"] => new I2cRoute.Ft232H(null),
            ["ft232h", var serial] => new I2cRoute.Ft232H(serial),
            _ when text.StartsWith(LinuxPrefix, StringComparison.Ordinal)
                && int.TryParse(text[LinuxPrefix.Length..], NumberStyles.None, CultureInfo.InvariantCulture, out var number) =>
                    new I2cRoute.Linux(number),
            _ => throw map["bus"].Error($"'{text}' is not a bus. Use radio, /dev/i2c-1, ft232h or ft232h:SERIAL."),
        };
    }
}
