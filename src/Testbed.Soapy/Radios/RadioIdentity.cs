using System.IO.Hashing;
using System.Text;
using Testbed.Hardware.Bridging;
using Testbed.Hardware.Protocol;
using Testbed.Soapy.Native;

namespace Testbed.Soapy.Radios;

/// <summary>Who a bridged radio is.</summary>
internal static class RadioIdentity
{
    private static readonly string[] SerialKeys = ["serial", "mboard_serial", "hw_serial", "boardSerialNumber"];

    /// <summary>
    /// The firmware field ends in a digest of the settings that give levels their meaning, as a calibration holds only for those.
    /// </summary>
    public static DeviceIdentity Read(SoapyDevice device, BridgeSettings settings)
    {
        var (info, arguments) = (device.ReadInfo(), BridgeSettings.Arguments(settings.Device));
        var serial = SerialKeys.Select(info.GetValueOrDefault)
            .Append(arguments.GetValueOrDefault("serial")).FirstOrDefault(text => text?.Length > 0);
        var scale = settings with { Device = "", SearchHz = 0, BufferS = null, I2cBus = null };
        var digest = Crc32.HashToUInt32(Encoding.UTF8.GetBytes(scale.ToLine()));
        return new DeviceIdentity(Field(arguments["driver"]), Field(device.Model), Field(serial), $"bridge-{digest:x8}");
    }

    private static string Field(string? text)
    {
        var field = string.Concat((text ?? "").Take(60).Select(c => c is < ' ' or > '~' or ',' or '#' ? ' ' : c)).Trim();
        return field.Length > 0 ? field : "unknown";
    }
}
