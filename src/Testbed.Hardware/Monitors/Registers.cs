using System.Buffers.Binary;
using System.Device.I2c;
using Polly;
using Polly.Retry;
using Testbed.Hardware.Timing;

namespace Testbed.Hardware.Monitors;

/// <summary>A monitor's 16-bit registers, most significant byte first, with a transfer that fails tried again.</summary>
internal sealed class Registers(string name, I2cDevice device, BenchClock clock, Action<string>? retried = null)
{
    private readonly ResiliencePipeline pipeline = new ResiliencePipelineBuilder().AddRetry(new RetryStrategyOptions
    {
        ShouldHandle = attempt => ValueTask.FromResult(attempt.Outcome.Exception is IOException),
        MaxRetryAttempts = 3,
        Delay = TimeSpan.Zero,
        OnRetry = attempt =>
        {
            retried?.Invoke($"an I2C transfer failed ({attempt.Outcome.Exception!.Message}), and was tried again.");
            clock.Sleep(TimeSpan.FromMilliseconds(1 + attempt.AttemptNumber));
            return default;
        },
    }).Build();

    public string Name => name;

    public ushort Read(byte register) => Run(static state => ReadOnce(state.Device, state.Register), register, 0);

    public void Write(byte register, int value) => Run(
        static state =>
        {
            state.Device.Write([state.Register, (byte)(state.Value >> 8), (byte)state.Value]);
            return 0;
        },
        register,
        value);

    private static ushort ReadOnce(I2cDevice device, byte register)
    {
        Span<byte> value = stackalloc byte[2];
        device.WriteRead([register], value);
        return BinaryPrimitives.ReadUInt16BigEndian(value);
    }

    private ushort Run(Func<(I2cDevice Device, byte Register, int Value), ushort> transfer, byte register, int value)
    {
        try
        {
            return pipeline.Execute(transfer, (device, register, value));
        }
        catch (IOException e)
        {
            var message = $"{e.Message.TrimEnd('.')}. Check the monitor's address, power and wiring.";
            throw new DisturbanceException(name, Disturbance.MonitorLost, message, e);
        }
    }
}
