namespace Testbed.Hardware.Protocol;

/// <summary>What every checked reply says of its front-end (protocol 2.3).</summary>
[Flags]
internal enum StatusFlags
{
    None = 0,
    Restarted = 1,
    Watchdog = 2,
    Radiating = 4,
    Interrupted = 8,

    /// <summary>The front-end is no longer in the state that its controller set.</summary>
    StateLost = Restarted | Watchdog,
}
