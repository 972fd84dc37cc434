using Testbed.Firmware.Tests.Support;

namespace Testbed.Firmware.Tests.EndToEnd;

/// <summary>The controller, unchanged, against the firmware image through serial ports.</summary>
internal sealed class BenchTests
{
    [Test]
    public void Check_finds_the_guides_bench_ready()
    {
        using var harness = new Harness();

        var outcome = ChildProcess.RunTestbed("check", harness.WriteBenchFile(), "--json");

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Error);
        Assert.That(outcome.Json.GetProperty("findings").EnumerateArray().Select(item => item.GetProperty("severity").GetString()), Is.All.EqualTo("ok"));
        Assert.That(harness.Air.Select(entry => entry.Radio).Distinct(), Is.EquivalentTo(new[] { "ue1", "ue2" }));
        Assert.That(harness.IsSilent);
    }
}
