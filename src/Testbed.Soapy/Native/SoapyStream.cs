using System.Runtime.InteropServices;

namespace Testbed.Soapy.Native;

/// <summary>
/// A stream of complex floats, for one thread at a time. Reads and writes may be partial, and give 0 when they time out.
/// </summary>
internal sealed unsafe class SoapyStream(nint device, nint stream) : IDisposable
{
    private static readonly CLong PatienceUs = new(20_000);

    private bool hasStatus = true;

    /// <summary>Starts the stream, and closes it if that fails.</summary>
    public SoapyStream Activate()
    {
        try
        {
            Result(SoapyApi.ActivateStream(device, stream, 0, 0, 0), "start the stream");
            return this;
        }
        catch (DriverException)
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The number of samples read, or null if some have been lost.</summary>
    public int? Read(Span<float> samples)
    {
        fixed (float* first = samples)
        {
            var flags = 0;
            var buffer = first;
            var result = SoapyApi.ReadStream(device, stream, &buffer, (nuint)(samples.Length / 2), ref flags, out _, PatienceUs);
            return result is SoapyApi.Overflow or SoapyApi.Corruption ? null : Result(result, "receive");
        }
    }

    /// <summary>The number of samples taken, or null if the radio had run out of them.</summary>
    public int? Write(ReadOnlySpan<float> samples, bool endBurst = false)
    {
        fixed (float* first = samples)
        {
            var flags = endBurst ? SoapyApi.EndBurst : 0;
            var buffer = first;
            var result = SoapyApi.WriteStream(device, stream, &buffer, (nuint)(samples.Length / 2), ref flags, 0, PatienceUs);
            return result is SoapyApi.Underflow ? null : Result(result, "transmit");
        }
    }

    /// <summary>Whether the driver has reported a gap in what it sent since the last call.</summary>
    public bool TakeUnderflow()
    {
        var found = false;
        for (var report = 0; hasStatus && report < 100; report++)
        {
            var status = SoapyApi.ReadStreamStatus(device, stream, out _, out _, out _, default);
            hasStatus = status != SoapyApi.NotSupported;
            if (status is not (SoapyApi.Underflow or SoapyApi.Corruption))
            {
                break;
            }

            found = true;
        }

        return found;
    }

    public void Dispose()
    {
        // Closing is what switches most radios off, so it goes ahead whatever became of deactivating.
        _ = SoapyApi.DeactivateStream(device, stream, 0, 0);
        SoapyDevice.Check(SoapyApi.CloseStream(device, stream), "close the stream");
    }

    private static int Result(int result, string what) => SoapyDevice.Check(result, what) switch
    {
        SoapyApi.Timeout => 0,
        < 0 => throw new DriverException($"the driver could not {what}: error {result}"),
        _ => result,
    };
}
