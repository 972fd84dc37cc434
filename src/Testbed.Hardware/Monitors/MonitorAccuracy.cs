namespace Testbed.Hardware.Monitors;

/// <summary>A monitor's resolution and the limits of its errors, each the half-width of a rectangular distribution.</summary>
public sealed record MonitorAccuracy
{
    /// <summary>Its current ranges, narrowest first.</summary>
    public required IReadOnlyList<MonitorRange> Ranges { get; init; }

    /// <summary>The step of a current reading.</summary>
    public required double CurrentStepA { get; init; }

    /// <summary>The step of a voltage reading.</summary>
    public required double BusStepV { get; init; }

    /// <summary>The relative error of the current's scale, apart from the shunt.</summary>
    public required double CurrentGainLimit { get; init; }

    /// <summary>The relative error of the shunt's resistance.</summary>
    public double ShuntTolerance { get; init; }

    /// <summary>The relative error of the voltage's scale.</summary>
    public required double BusGainLimit { get; init; }

    /// <summary>The voltage's zero error.</summary>
    public double BusOffsetLimitV { get; init; }
}

/// <summary>One current range.</summary>
/// <param name="FullScaleA">The largest current that it reads, of either sign.</param>
/// <param name="OffsetLimitA">The limit of its zero error.</param>
public sealed record MonitorRange(double FullScaleA, double OffsetLimitA);
