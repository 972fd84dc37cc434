using Testbed.Hardware.Bridging;

namespace Testbed.Soapy.Radios;

/// <summary>
/// What sets one SoapySDR module apart. Each fact is from the module's source; the allowances for FIFOs in the radio are
/// estimates.
/// </summary>
internal sealed record RadioFamily
{
    private static readonly RadioFamily Generic = new() { Name = "generic", Package = "the radio's SoapySDR module" };

    private static readonly RadioFamily[] Known =
    [
        new()
        {
            // SoapyUHDDevice.cpp: activating and deactivating TX do nothing. Only the end of a burst stops it.
            Name = "uhd",
            Package = "soapysdr0.8-module-uhd",
            LeastRateHz = 2e6,
            EndsBurst = true,
            Queue = _ => ("", 131_072),
        },
        new()
        {
            // PlutoSDR_Streaming.cpp: only closeStream powers the TX LO down, and no loss is ever reported. libiio queues four
            // buffers, and one more is being filled. Under 2.083 MS/s the radio needs a filter that not every build of the module
            // loads.
            Name = "plutosdr",
            Package = "SoapyPlutoSDR",
            LeastRateHz = 2.5e6,
            Leftover = Leftover.CloseTxStream,
            Queue = rateHz => ($"bufflen={Packets(rateHz / 100)}", 6 * Packets(rateHz / 100)),
        },
        new()
        {
            // HackRF_Settings.cpp: the overall TX gain switches a coarse amplifier in above 23 dB. HackRF_Streaming.cpp queues 15
            // buffers of 131072 samples unless told otherwise, and libhackrf has four more under way. Their length is fixed, so a
            // higher rate is quicker.
            Name = "hackrf",
            Package = "soapysdr0.8-module-hackrf",
            LeastRateHz = 8e6,
            TxGainElement = "VGA",
            TxElementHeldOff = "AMP",
            Leftover = Leftover.RunRxStream,
            Queue = _ => ("buffers=3", 8 * 131_072),
        },
        new()
        {
            // Settings.cpp enables every transmitter from open to destruction. The overall gain also moves the baseband
            // amplifier, and coarse steps keep the output rising. Streaming.cpp calibrates at every start unless told not to.
            Name = "lime",
            Package = "soapysdr0.8-module-lms7",
            LeastRateHz = 2.5e6,
            TxGainElement = "PAD",
            GainStepDb = 6,
            OffAntenna = "NONE",
            SetupTime = TimeSpan.FromSeconds(5),
            Queue = rateHz => ($"latency=0,bufferLength={Packets(rateHz / 25)}", Packets(rateHz / 25) + 65_536),
            RestartArguments = "skipCal=true",
        },
        new()
        {
            // bladeRF_Streaming.cpp enables the transmitter, and so its LO, from setupStream to closeStream.
            Name = "bladerf",
            Package = "soapysdr0.8-module-bladerf",
            LeastRateHz = 2e6,
            Queue = rateHz => ($"buffers=16,buflen={Packets(rateHz / 400)}", (17 * Packets(rateHz / 400)) + 32_768),
        },
    ];

    public required string Name { get; init; }

    /// <summary>What to install, by its Debian name if it has one.</summary>
    public required string Package { get; init; }

    /// <summary>The lowest rate that is chosen unasked.</summary>
    public double LeastRateHz { get; init; } = 1e6;

    /// <summary>The one amplifier that sets the output, where the overall gain is unfit.</summary>
    public string? TxGainElement { get; init; }

    public string? TxElementHeldOff { get; init; }

    public double GainStepDb { get; init; } = 1;

    /// <summary>The antenna that disconnects a transmitter that cannot be disabled.</summary>
    public string? OffAntenna { get; init; }

    public bool EndsBurst { get; init; }

    public Leftover Leftover { get; init; }

    /// <summary>How long tuning and starting a stream may take.</summary>
    public TimeSpan SetupTime { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>
    /// For a rate, the stream's arguments, and the most samples that can then be between the bridge and the antenna.
    /// </summary>
    public Func<double, (string Arguments, long Samples)> Queue { get; init; } = rateHz => ("", (long)(rateHz / 4));

    /// <summary>More arguments for a stream that starts again with the same tuning.</summary>
    public string RestartArguments { get; init; } = "";

    public static RadioFamily Of(BridgeSettings settings)
    {
        var name = settings.Family ?? BridgeSettings.Arguments(settings.Device)["driver"];
        return Array.Find(Known, family => family.Name == name) ?? Generic;
    }

    private static long Packets(double samples) => 4096 * (long)Math.Ceiling(samples / 4096);
}

/// <summary>How to stop a transmitter that was on before the device was opened.</summary>
internal enum Leftover
{
    /// <summary>Opening resets it.</summary>
    None,
    CloseTxStream,

    /// <summary>A half-duplex radio stops sending when it receives.</summary>
    RunRxStream,
}
