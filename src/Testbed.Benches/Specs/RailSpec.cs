namespace Testbed.Benches.Specs;

/// <summary>A supply rail and its monitor.</summary>
/// <param name="Chip">One of <see cref="Hardware.Monitors.MonitorChip"/>'s names, or <see cref="CustomChip"/>.</param>
/// <param name="Reversed">The shunt is wired the wrong way round, so the sign is turned.</param>
internal sealed record RailSpec(
    string Radio,
    string Name,
    string Chip,
    I2cRoute Bus,
    int Address,
    MuxChannel? Mux,
    double ShuntOhm,
    double ShuntTolerance,
    bool GradeB,
    double? MaxCurrentA,
    bool Reversed)
{
    /// <summary>A monitor that a script supplies.</summary>
    public const string CustomChip = "custom";

    /// <summary>The name that messages use.</summary>
    public string Device => $"{Radio}/{Name}";
}

/// <summary>A channel of a TCA9548A.</summary>
internal sealed record MuxChannel(int Address, int Channel);

/// <summary>Which I2C bus a monitor is on.</summary>
internal abstract record I2cRoute
{
    public sealed record ThroughRadio(string Radio) : I2cRoute
    {
        public override string ToString() => $"{Radio}'s I2C bus";
    }

    public sealed record Linux(int Number) : I2cRoute
    {
        public override string ToString() => $"/dev/i2c-{Number}";
    }

    public sealed record Ft232H(string? Serial) : I2cRoute
    {
        public override string ToString() => Serial is null ? "ft232h" : $"ft232h:{Serial}";
    }
}
