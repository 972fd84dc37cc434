namespace Testbed.Hardware;

/// <summary>A device is missing, in use, unsafe or broken, and work cannot go on. The message names it.</summary>
public class HardwareException(string device, string message, Exception? inner = null) : Exception($"{device}: {message}", inner)
{
    /// <summary>The radio or monitor, by its name in the bench file.</summary>
    public string Device { get; } = device;

    /// <summary>The message without the device's name.</summary>
    public string Detail { get; } = message;
}
