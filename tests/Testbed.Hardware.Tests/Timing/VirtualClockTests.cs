using Testbed.Hardware.Timing;

namespace Testbed.Hardware.Tests.Timing;

public sealed class VirtualClockTests
{
    [Test]
    public void Timers_fire_in_order_each_at_its_own_time()
    {
        var clock = new VirtualClock();
        var fired = new List<(object?, double)>();
        void Note(object? name) => fired.Add((name, clock.Now.TotalSeconds));
        using var once = clock.CreateTimer(Note, "once", TimeSpan.FromSeconds(3), Timeout.InfiniteTimeSpan);
        using var again = clock.CreateTimer(Note, "again", TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(2));
        clock.CreateTimer(Note, "never", TimeSpan.FromSeconds(1), Timeout.InfiniteTimeSpan).Dispose();

        clock.Sleep(TimeSpan.FromSeconds(5));

        Assert.That(fired, Is.EqualTo(new (object?, double)[] { ("again", 2), ("once", 3), ("again", 4) }));
        Assert.That(clock.Now.TotalSeconds, Is.EqualTo(5));
    }
}
