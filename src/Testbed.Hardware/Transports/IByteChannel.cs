namespace Testbed.Hardware.Transports;

/// <summary>
/// A byte stream to a device. No call blocks for long, and both throw <see cref="IOException"/> once the device is gone.
/// </summary>
internal interface IByteChannel : IDisposable
{
    void Write(ReadOnlySpan<byte> bytes);

    /// <summary>Returns what has arrived as soon as there is any, or 0 after <paramref name="wait"/>.</summary>
    int Read(Span<byte> buffer, TimeSpan wait);
}
