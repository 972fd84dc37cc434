using Testbed.Hardware.Transports;

namespace Testbed.Hardware.Radios;

/// <summary>How to reach a front-end.</summary>
/// <param name="Open">Opens a new channel, or throws <see cref="IOException"/> with the mend.</param>
/// <param name="ByteTime">How long one byte takes on the wire.</param>
/// <param name="BootTime">
/// How long the front-end may stay silent once the channel is open. Opening a port resets an Arduino.
/// </param>
internal sealed record RadioConnection(string Description, Func<IByteChannel> Open, TimeSpan ByteTime, TimeSpan BootTime)
{
    /// <summary>Set by a replay, where the transcript and not the clock says when the watchdog was fed.</summary>
    public Func<bool>? IsFeedDue { get; init; }
}
