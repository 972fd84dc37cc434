namespace Testbed.Hardware.Protocol;

/// <summary>Asleep, awake as a user, or awake as the access point (protocol 4.6).</summary>
internal enum RadioMode
{
    Sleep,
    Tx,
    Rx,
}
