namespace Testbed.Hardware.Monitors;

/// <summary>
/// Measures one supply rail. A bench starts all of its monitors together, waits, and reads them together. A method throws
/// <see cref="DisturbanceException"/> for a fault that may pass, and <see cref="HardwareException"/> for one that will not.
/// </summary>
public interface IPowerMonitor
{
    /// <summary>The limits of its systematic errors, which go into every uncertainty budget.</summary>
    MonitorAccuracy Accuracy { get; }

    /// <summary>Proves that the device is there and of the right kind, and sets it up. Called again after a fault.</summary>
    void Initialize();

    /// <summary>
    /// Starts a fresh conversion, as long as fits in <paramref name="longest"/> or else the shortest that it has.
    /// </summary>
    /// <param name="range">An index into <see cref="MonitorAccuracy.Ranges"/>.</param>
    /// <returns>How long to wait before <see cref="Read"/>.</returns>
    TimeSpan Start(TimeSpan longest, int range);

    /// <summary>The result of that conversion, or null if it has none that can be trusted to be fresh.</summary>
    PowerSample? Read();
}
