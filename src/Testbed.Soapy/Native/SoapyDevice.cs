using System.Runtime.InteropServices;

namespace Testbed.Soapy.Native;

/// <summary>An open SoapySDR device. Every member may throw <see cref="DriverException"/>.</summary>
internal sealed unsafe class SoapyDevice : IDisposable
{
    private SoapyDevice(nint handle) => Handle = handle;

    public nint Handle { get; }

    public string Model => TakeText(SoapyApi.GetHardwareKey(Handle), "name its hardware");

    public static SoapyDevice Open(string arguments, string package)
    {
        if (!SoapyApi.IsInstalled)
        {
            throw new DriverException(
                $"libSoapySDR 0.8 is missing. Install it (apt install --no-install-recommends libsoapysdr0.8), and {package}");
        }

        return SoapyApi.Make(arguments) is not 0 and var handle
            ? new SoapyDevice(handle)
            : throw new DriverException(
                $"SoapySDR cannot open it ({LastError()}). Check its cable, arguments and udev rules, and {package}");
    }

    /// <summary>
    /// Throws if the call that gave <paramref name="value"/> failed. The library keeps the status for each thread.
    /// </summary>
    public static T Check<T>(T value, string what) =>
        SoapyApi.LastStatus() == 0 ? value : throw new DriverException($"the driver could not {what}: {LastError()}");

    public static string TakeText(nint text, string what)
    {
        var result = Marshal.PtrToStringUTF8(Check(text, what)) ?? "";
        SoapyApi.Free((void*)text);
        return result;
    }

    public Dictionary<string, string> ReadInfo()
    {
        var info = Check(SoapyApi.GetHardwareInfo(Handle), "describe its hardware");
        var result = new Dictionary<string, string>();
        for (nuint n = 0; n < info.Size; n++)
        {
            result[Marshal.PtrToStringUTF8(info.Keys[n])!] = Marshal.PtrToStringUTF8(info.Values[n])!;
        }

        SoapyApi.Clear(ref info);
        return result;
    }

    public SoapyChannel[] Channels(Direction direction) =>
    [
        .. Enumerable.Range(0, (int)Check(SoapyApi.GetNumChannels(Handle, direction), "count its channels"))
            .Select(index => new SoapyChannel(Handle, direction, (nuint)index)),
    ];

    public void SetClockSource(string source)
    {
        Check(SoapyApi.SetClockSource(Handle, source), $"take its clock from {source}");
        if (TakeText(SoapyApi.GetClockSource(Handle), "name its clock") is var found && found != source)
        {
            throw new DriverException($"its clock is '{found}', not '{source}'. Correct or remove 'clock'");
        }
    }

    public void Dispose() => _ = SoapyApi.Unmake(Handle);

    private static string? LastError() => Marshal.PtrToStringUTF8(SoapyApi.LastError());
}
