using System.Text.RegularExpressions;

namespace Testbed.Cli.Tests.Wires;

/// <summary>Monitors on the host's own buses, through .NET's real drivers and the stand-ins of tests/i2c-bus.</summary>
public sealed partial class HostBusTests
{
    [TestCase("/dev/i2c-78", "linux.c", "liblibc.so")]
    [TestCase("ft232h", "ftd2xx.c", "libftd2xx.so")]
    public void Monitors_are_read_each_behind_its_own_multiplexer_channel(string bus, string source, string library)
    {
        using var served = new ServedBench();
        var bench = WithUe1Rails(
            served,
            $"{{ name: a, bus: {bus}, mux: {{ channel: 1 }}, shunt: 100 mOhm }}",
            $"{{ name: b, bus: {bus}, mux: {{ channel: 6 }}, shunt: 100 mOhm }}");

        using var check = new ChildProcess(
            ChildProcess.TestbedPath, ["check", bench], environment: Load(served, source, library));
        var outcome = check.Finish();

        Assert.That(
            outcome.Output,
            Does.Match("ue1/a +range +ok +20 mA at most").And.Match("ue1/b +range +ok +70 mA at most"),
            outcome.Error);
    }

    [Test]
    public void An_FT232H_that_fails_in_a_reading_spoils_no_value([Values("stall", "unplug")] string fault)
    {
        using var served = new ServedBench();

        // The radio is asleep, so no watchdog of its own notices the delay.
        var bench = WithUe1Rails(served, "{ name: b, bus: 'ft232h:FT0001', mux: { channel: 6 }, shunt: 100 mOhm }");
        var environment = Load(served, "ftd2xx.c", "libftd2xx.so");
        environment["FTDI_FAULT"] = fault;

        using var trim = new ChildProcess(ChildProcess.TestbedPath, ["trim", bench, "ue1/b", "--json"], environment: environment);
        var outcome = trim.Finish();

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Error);
        Assert.That(outcome.Json.GetProperty("current_a").GetDouble(), Is.EqualTo(0.07).Within(1e-9));
    }

    [Test]
    public void Check_names_a_missing_bus_and_a_missing_FTDI_adapter_together()
    {
        using var served = new ServedBench();
        var outcome = ChildProcess.RunTestbed(
            "check",
            WithUe1Rails(
                served, "{ name: a, bus: /dev/i2c-999, shunt: 1 Ohm }", "{ name: b, bus: 'ft232h:NONE', shunt: 1 Ohm }"));

        Assert.That(outcome.ExitCode, Is.EqualTo(3));
        Assert.That(outcome.Error, Does.Contain("ue1/a: there is no /dev/i2c-999. Enable I2C").And.Match("ue1/b: .*FT232H"));
    }

    /// <summary>Builds a stand-in, and returns the environment in which a process takes it for the real library.</summary>
    private static Dictionary<string, string> Load(ServedBench served, string source, string library)
    {
        var built = ChildProcess.Run(
            Needs.Program("gcc"), "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-o", served.Folder.PathOf(library),
            Repository.PathOf("tests", "i2c-bus", source));
        Assert.That(built.ExitCode, Is.Zero, built.Error);
        return new() { ["LD_PRELOAD"] = served.Folder.PathOf(library), ["LD_LIBRARY_PATH"] = served.Folder.Root };
    }

    private static string WithUe1Rails(ServedBench served, params string[] rails) => served.Edited(text =>
    {
        var first = FirstRail().Match(text, text.IndexOf("name: ue1", StringComparison.Ordinal)).Groups["dash"];
        return text.Insert(first.Index, string.Concat(rails.Select(rail => $"{first.Value}{rail}\n")));
    });

    [GeneratedRegex(@"rails:\n(?<dash> *- )")]
    private static partial Regex FirstRail();
}
