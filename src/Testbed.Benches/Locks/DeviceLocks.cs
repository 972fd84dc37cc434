using Testbed.Benches.Specs;

namespace Testbed.Benches.Locks;

/// <summary>All the locks that a controller needs, or none of them.</summary>
internal sealed class DeviceLocks : IDisposable
{
    private readonly List<DeviceLock> held = [];

    /// <summary>A bench's radios, and its monitors on the host's own buses.</summary>
    public static List<(string Device, string Key)> KeysOf(BenchFile file) =>
    [
        .. file.Radios.SelectMany(radio => radio.Endpoint?.LockKeys().Select(key => (radio.Name, key)) ?? []),
        .. file.Radios.SelectMany(radio => radio.Rails)
            .Where(rail => rail.Bus is not I2cRoute.ThroughRadio)
            .Select(rail => (rail.Device, KeyOf(rail))),
    ];

    /// <summary>By this, <c>off</c> finds a run whose bench file has been changed or removed since it began.</summary>
    public static (string Device, string Key) KeyOfFile(string benchPath) =>
        (Path.GetFileName(benchPath), $"the bench of {Path.GetFullPath(benchPath)}");

    /// <summary>The file comes last, so that a refusal names a device where it can.</summary>
    /// <exception cref="DeviceInUseException">The message says by whom.</exception>
    public static DeviceLocks Take(BenchFile file) => TakeInTurn(Ordered(KeysOf(file)).Append(KeyOfFile(file.Path)));

    /// <exception cref="DeviceInUseException">The message says by whom.</exception>
    public static DeviceLocks Take(IEnumerable<(string Device, string Key)> devices) => TakeInTurn(Ordered(devices));

    public void Dispose() => held.ForEach(item => item.Dispose());

    // In one order, so that of two controllers that start together one gets them all.
    private static IEnumerable<(string Device, string Key)> Ordered(IEnumerable<(string Device, string Key)> devices) =>
        devices.DistinctBy(item => item.Key).OrderBy(item => item.Key, StringComparer.Ordinal);

    private static DeviceLocks TakeInTurn(IEnumerable<(string Device, string Key)> devices)
    {
        var locks = new DeviceLocks();
        try
        {
            foreach (var (device, key) in devices)
            {
                locks.held.Add(DeviceLock.TryTake(key) ?? throw new DeviceInUseException(device, key, DeviceLock.HolderOf(key)));
            }

            return locks;
        }
        catch
        {
            locks.Dispose();
            throw;
        }
    }

    // Two benches can share a Linux bus, though not a multiplexer on it. An FT232H opens in one process only.
    private static string KeyOf(RailSpec rail) =>
        rail.Bus is I2cRoute.Linux ? $"{rail.Bus} 0x{rail.Mux?.Address ?? rail.Address:X2}" : $"{rail.Bus}";
}
