using System.Diagnostics;

namespace Testbed.Hardware.Timing;

/// <summary>Wall time.</summary>
internal sealed class RealClock : BenchClock
{
    private readonly long start = Stopwatch.GetTimestamp();

    public override TimeSpan Now => Stopwatch.GetElapsedTime(start);

    public override bool IsVirtual => false;

    public override void Sleep(TimeSpan duration, CancellationToken stop = default)
    {
        var end = Now + duration;
        for (var left = duration; left > TimeSpan.Zero && !stop.IsCancellationRequested; left = end - Now)
        {
            stop.WaitHandle.WaitOne((int)Math.Min(Math.Ceiling(left.TotalMilliseconds), int.MaxValue));
        }

        stop.ThrowIfCancellationRequested();
    }
}
