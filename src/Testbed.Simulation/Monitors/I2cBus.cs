namespace Testbed.Simulation.Monitors;

/// <summary>A radio's I2C bus, with any TCA9548A multiplexers (TI SCPS207) on it.</summary>
internal sealed class I2cBus
{
    private readonly List<(int Address, int? Multiplexer, int Channel, MonitorModel Chip)> monitors = [];

    // Each multiplexer's control register, by its address.
    private readonly Dictionary<int, byte> channels = [];

    /// <summary>Asked before each transfer whether it fails.</summary>
    public Func<bool>? Fails { get; set; }

    public void AddMultiplexer(int address) => channels.TryAdd(address, 0);

    public void Add(MonitorModel chip, int address, int? multiplexer = null, int channel = 0) =>
        monitors.Add((address, multiplexer, channel, chip));

    public bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        if (Fails?.Invoke() == true)
        {
            return false;
        }

        if (channels.TryGetValue(address, out var control))
        {
            read.Fill(channels[address] = write.IsEmpty ? control : write[^1]);
            return true;
        }

        // The bus is open-drain: when two chips answer, a zero from either wins.
        Span<byte> answer = stackalloc byte[read.Length];
        var acknowledged = false;
        read.Fill(0xFF);
        foreach (var (at, multiplexer, channel, chip) in monitors)
        {
            if (at == address && (multiplexer is not { } gate || ((channels[gate] >> channel) & 1) != 0))
            {
                chip.Transfer(write, answer);
                acknowledged = true;
                for (var index = 0; index < read.Length; index++)
                {
                    read[index] &= answer[index];
                }
            }
        }

        return acknowledged;
    }
}
