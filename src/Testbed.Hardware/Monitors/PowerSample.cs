namespace Testbed.Hardware.Monitors;

/// <summary>One conversion of a monitor, with no correction applied.</summary>
/// <param name="CurrentA">The current into the load. It is negative if the shunt is reversed.</param>
/// <param name="BusV">The voltage at the load, so that the shunt's own loss is left out.</param>
/// <param name="Range">The index of the range that it was taken on.</param>
public readonly record struct PowerSample(double CurrentA, double BusV, int Range = 0)
{
    /// <summary>The load's draw.</summary>
    public double PowerW => CurrentA * BusV;
}
