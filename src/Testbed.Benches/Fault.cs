using Testbed.Hardware;

namespace Testbed.Benches;

/// <summary>Something that went wrong and was put right.</summary>
/// <param name="At">The bench's time.</param>
/// <param name="Cause">Null for a request that a retry got through.</param>
/// <param name="VoidedMeasurement">Whether the caller got a <see cref="DisturbanceException"/> for it.</param>
internal sealed record Fault(TimeSpan At, string Device, Disturbance? Cause, string Message, bool VoidedMeasurement);
