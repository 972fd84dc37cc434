using Testbed.Hardware;

namespace Testbed.Benches.Locks;

/// <summary>Another controller holds a device.</summary>
internal sealed class DeviceInUseException(string device, string key, LockHolder? holder)
    : HardwareException(
        device, $"{key} is in use by {holder?.ToString() ?? "another controller"}. Wait for it, or stop it with 'testbed off'.")
{
    public string Key => key;

    public LockHolder? Holder => holder;
}
