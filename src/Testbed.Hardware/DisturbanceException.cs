namespace Testbed.Hardware;

/// <summary>
/// A fault may have changed the measurement in hand, so there is no result. When a bench throws this, its radios are asleep and
/// its devices are back: the caller may apply a setting and measure again.
/// </summary>
public sealed class DisturbanceException(string device, Disturbance cause, string message, Exception? inner = null)
    : HardwareException(device, message, inner)
{
    /// <summary>The kind of fault.</summary>
    public Disturbance Cause { get; } = cause;
}

/// <summary>The kinds of fault that void a measurement.</summary>
public enum Disturbance
{
    /// <summary>A front-end stopped answering, or was unplugged.</summary>
    ConnectionLost,

    /// <summary>A front-end restarted.</summary>
    Restart,

    /// <summary>A front-end's watchdog ran out.</summary>
    Watchdog,

    /// <summary>A front-end reported a fault of its own, or lost samples.</summary>
    FrontEndFault,

    /// <summary>A monitor stopped answering.</summary>
    MonitorLost,

    /// <summary>A monitor lost its configuration, as it does in a brown-out.</summary>
    MonitorReset,

    /// <summary>A monitor stopped converting, or its reading stopped following the load.</summary>
    MonitorStuck,

    /// <summary>A monitor's input was beyond its widest range, or its arithmetic overflowed.</summary>
    MonitorOverRange,

    /// <summary>Delays used up the on-time that the bench file allows.</summary>
    OnTime,
}
