namespace Testbed.Hardware;

/// <summary>A front-end answered, and did not switch off. Nothing else that has gone wrong matters as much.</summary>
internal sealed class StillOnException(string device, string evidence)
    : HardwareException(device, $"it did not switch off ({evidence}), and may be transmitting. Cut its power.");
