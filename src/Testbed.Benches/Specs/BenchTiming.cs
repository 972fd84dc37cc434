using Testbed.Files.Yaml;

namespace Testbed.Benches.Specs;

/// <summary>How long a bench takes over things.</summary>
/// <param name="Settle">The wait between a change and a measurement.</param>
/// <param name="Sounding">The length of a noise measurement, and of a sounding.</param>
/// <param name="WarmUp">How long the radios are kept awake before anything is measured.</param>
/// <param name="Reconnect">How long a device may stay away before the work ends.</param>
internal sealed record BenchTiming(TimeSpan Settle, TimeSpan Sounding, TimeSpan Dwell, TimeSpan WarmUp, TimeSpan Reconnect)
{
    public static BenchTiming Read(YamlValue? value)
    {
        var map = value?.Map("settle", "sounding", "dwell", "warm_up", "reconnect");
        return new BenchTiming(
            map?.Find("settle")?.Duration(0, 60) ?? TimeSpan.FromMilliseconds(10),
            map?.Find("sounding")?.Duration(0.002, 60) ?? TimeSpan.FromMilliseconds(20),
            map?.Find("dwell")?.Duration(0.002, 60) ?? TimeSpan.FromMilliseconds(280),
            map?.Find("warm_up")?.Duration(0, 86400) ?? TimeSpan.Zero,
            map?.Find("reconnect")?.Duration(0, 86400) ?? TimeSpan.FromSeconds(15));
    }
}
