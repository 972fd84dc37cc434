using Testbed.Benches.Checking;
using Testbed.Benches.Driving;
using Testbed.Simulation;

namespace Testbed.Benches.Tests.Checking;

public sealed class BenchCheckTests
{
    private static readonly BenchOptions Diagnosing = new() { Diagnosing = true };

    [Test]
    public void A_sound_bench_has_no_error_on_several_seeds([Values("sim-paper", "sim-lab", "sim-small")] string name)
    {
        var file = BenchFile.Load(Repository.PathOf("hil-configs", $"{name}.bench.yaml"));
        for (var seed = 5; seed <= 8; seed++)
        {
            using var bench = Bench.Open(file, new SimulatedBench(file, seed), Diagnosing);
            var findings = new BenchCheck(bench).Run();

            Assert.That(findings.Where(finding => finding.Severity == Severity.Error), Is.Empty, $"seed {seed}");
            var proven = findings.Where(finding => finding is { Check: "follows", Severity: Severity.Ok });
            Assert.That(proven.DistinctBy(finding => finding.Device.Split('/')[0]).Count(), Is.EqualTo(file.Radios.Count));
        }
    }

    [TestCase("ue1: { monitor_on: ue2 }, ue2: { monitor_on: ue1 }", "100 mOhm",
        "ue1/main swapped, ue2/main swapped", "follows ue2, not ue1")]
    [TestCase("ue1: { monitor_on: ap }", "100 mOhm", "ue1/main swapped", "follows ap, not ue1")]
    [TestCase("ue1: { shunt_reversed: true }", "100 mOhm", "ue1/main reversed", "Swap IN+ and IN-")]
    [TestCase("ue1: { real_shunt: 10 mOhm }", "100 mOhm", "ue1 implausible", "Check the shunt's value")]
    [TestCase("", "2 Ohm", "ue1/main range", "Use a smaller shunt")]
    [TestCase("ue1: { p_sta: 800 mW, max_level: 0 dBm }", "5 mOhm", "ue1 resolution", "Use a larger shunt")]
    [TestCase("ue1: { real_shunt: 0.1 mOhm }", "100 mOhm", "ue1/main implausible", "misses the shunt")]
    public void A_wiring_mistake_is_named_with_its_mend(string mistake, string shunt, string errors, string mend)
    {
        using var rig = new SmallBench(
            simulation: $"radios: {{ {mistake} }}", rails: $"{{ shunt: {shunt} }}", options: Diagnosing);
        var found = new BenchCheck(rig.Bench).Run().FindAll(finding => finding.Severity == Severity.Error);

        Assert.That(string.Join(", ", found.Select(finding => $"{finding.Device} {finding.Check}")), Is.EqualTo(errors));
        Assert.That(found[0].Message, Does.Contain(mend));
        Assert.That(rig.IsSilent);
    }

    [Test]
    public void A_miswired_bench_is_never_taken_past_the_power_at_which_it_is_heard()
    {
        using var rig = new SmallBench(simulation: "radios: { ue1: { shunt_reversed: true } }", options: Diagnosing);
        new BenchCheck(rig.Bench).Run();
        var sent = rig.Sim.Truth.Applied.Where(applied => applied is { Radio: "ue2", IsTransmitting: true })
            .Select(applied => applied.Levels[0]!.Value.Watts).ToList();

        Assert.That(sent, Is.Ordered);
        Assert.That(sent[0], Is.EqualTo(rig.Ue1.LevelsW[0]));
        Assert.That(sent[^1], Is.InRange(5e-5, 1e-3), "the noise is 60 \u00B5W, seen from the transmitter");
    }

    [Test]
    public void A_user_that_is_never_heard_is_a_warning()
    {
        using var rig = new SmallBench(simulation: "radios: { ue2: { path_loss: 190 dB } }", options: Diagnosing);

        Assert.That(
            new BenchCheck(rig.Bench).Run().Where(finding => finding.Severity != Severity.Ok)
                .Select(finding => (finding.Device, finding.Check, finding.Severity)),
            Is.EqualTo(new[] { ("ue2", "heard", Severity.Warning) }));
    }

    [Test]
    public void Opening_names_every_device_that_is_wrong_and_not_just_the_first()
    {
        var problems = Assert.Throws<BenchUnusableException>(() =>
            _ = new SmallBench(
                simulation: "radios: { ap: { real_chip: none }, ue1: { real_chip: ina226 }, ue2: { missing: true } }"))!.Problems;

        Assert.That(problems.Select(problem => problem.Device), Is.EquivalentTo(new[] { "ap/main", "ue1/main", "ue2" }));
    }
}
