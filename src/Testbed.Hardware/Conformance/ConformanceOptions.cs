using Testbed.Hardware.Protocol;

namespace Testbed.Hardware.Conformance;

internal sealed record ConformanceOptions
{
    /// <summary>Without this, nothing is sent that even a broken front-end could take for an order to transmit.</summary>
    public bool AllowTransmit { get; init; }

    /// <summary>No level above this is ever named, so the checks of the upper limits may be skipped.</summary>
    public double MaxLinkPowerW { get; init; } = double.PositiveInfinity;

    /// <summary>The same for the links together.</summary>
    public double MaxTotalPowerW { get; init; } = double.PositiveInfinity;

    /// <summary>The front-end has just been switched on or reset, so it must show that.</summary>
    public bool JustRestarted { get; init; }

    /// <summary>Chooses the links to test on, once the front-end's limits are known. At most two of them are used.</summary>
    public required Func<Capabilities, FrequencyPlan> ChoosePlan { get; init; }

    /// <summary>Told the links before any check runs.</summary>
    public Action<FrequencyPlan, Capabilities>? Starting { get; init; }

    public Action<CheckResult>? Checked { get; init; }
}
