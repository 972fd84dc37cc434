using System.Diagnostics;
using NUnit.Framework;

namespace Testbed.TestSupport;

/// <summary>Waits for something that another process or thread does.</summary>
public static class Eventually
{
    public static void True(Func<bool> condition, string what, double limitS = 60)
    {
        var watch = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.That(watch.Elapsed.TotalSeconds, Is.LessThan(limitS), $"Gave up waiting for {what}.");
            Thread.Sleep(10);
        }
    }
}
