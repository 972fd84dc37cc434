using System.Text.RegularExpressions;
using Testbed.Firmware.Tests.Support;

namespace Testbed.Firmware.Tests.Core;

internal sealed class CoreTests
{
    private static IEnumerable<string> Examples =>
        Regex.Matches(
            File.ReadAllText(Path.Combine(Make.Folder, "protocol.md")), "```exchange\n(.*?)```", RegexOptions.Singleline)
            .Select(match => match.Groups[1].Value);

    [Test]
    public void The_specifications_examples_come_out_byte_for_byte()
    {
        Assert.That(Examples.Count(), Is.GreaterThanOrEqualTo(3));
        foreach (var example in Examples)
        {
            Assert.That(Replay(example), Is.EqualTo(example));
        }
    }

    [Test]
    public void A_seeded_fuzz_under_the_sanitizers_finds_nothing()
    {
        var outcome = ChildProcess.Run(Make.HostProgram("fuzz"), "2", "100000");

        Assert.That((outcome.ExitCode, outcome.Error), Is.EqualTo((0, "")));
        Assert.That(outcome.Output, Does.StartWith("100000 lines"));
    }

    private static string Replay(string script)
    {
        using var folder = new TempFolder();
        var outcome = ChildProcess.Run(Make.HostProgram("replay"), folder.Write("script", script));
        Assert.That((outcome.ExitCode, outcome.Error), Is.EqualTo((0, "")));
        return outcome.Output;
    }
}
