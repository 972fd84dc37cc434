namespace Testbed.Hardware.Protocol;

/// <summary>The samples behind a measurement (protocol 8.3).</summary>
/// <param name="Interleaved">I and Q in turn.</param>
internal sealed record IqCapture(ReadOnlyMemory<float> Interleaved, long RateHz, long CentreHz)
{
    public const int SamplesPerLine = 1024;

    public int Samples => Interleaved.Length / 2;
}
