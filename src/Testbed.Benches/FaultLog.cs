using System.Collections.Concurrent;
using Testbed.Hardware;
using Testbed.Hardware.Timing;

namespace Testbed.Benches;

/// <summary>Keeps a bench's latest faults until they are taken.</summary>
internal sealed class FaultLog(BenchClock clock)
{
    private const int MostKept = 10_000;

    private readonly ConcurrentQueue<Fault> faults = new();

    public void Retried(string device, string message) =>
        Add(new Fault(clock.Now, device, null, message, VoidedMeasurement: false));

    public void Disturbed(DisturbanceException fault, bool voidedMeasurement) =>
        Add(new Fault(clock.Now, fault.Device, fault.Cause, fault.Detail, voidedMeasurement));

    public List<Fault> Take()
    {
        var taken = new List<Fault>();
        while (faults.TryDequeue(out var fault))
        {
            taken.Add(fault);
        }

        return taken;
    }

    private void Add(Fault fault)
    {
        faults.Enqueue(fault);
        if (faults.Count > MostKept)
        {
            faults.TryDequeue(out _);
        }
    }
}
