namespace Testbed.Hardware.Timing;

/// <summary>The time that a bench runs on: the wall's, or a simulation's.</summary>
internal abstract class BenchClock : TimeProvider
{
    /// <summary>The time since the clock was made. It never goes back.</summary>
    public abstract TimeSpan Now { get; }

    /// <summary>A virtual clock moves only when it is slept on, and belongs to one thread.</summary>
    public abstract bool IsVirtual { get; }

    /// <summary>Lets at least <paramref name="duration"/> pass.</summary>
    public abstract void Sleep(TimeSpan duration, CancellationToken stop = default);
}
