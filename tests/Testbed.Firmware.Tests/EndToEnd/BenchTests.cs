using System.Text.Json;
using Testbed.Firmware.Tests.Support;

namespace Testbed.Firmware.Tests.EndToEnd;

/// <summary>The controller, unchanged, against the firmware image through serial ports.</summary>
internal sealed class BenchTests
{
    // A seed fixes the harness's draws and serial numbers, so one calibration serves every test.
    private static readonly Lazy<string> Calibration = new(Calibrate);

    [Test]
    public void Check_finds_the_guides_bench_ready()
    {
        using var harness = new Harness();

        var outcome = ChildProcess.RunTestbed("check", harness.WriteBenchFile(), "--json");

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Error);
        Assert.That(
            outcome.Json.GetProperty("findings").EnumerateArray().Select(item => item.GetProperty("severity").GetString()),
            Is.All.EqualTo("ok"));
        Assert.That(harness.Air.Select(entry => entry.Radio).Distinct(), Is.EquivalentTo(new[] { "ue1", "ue2" }));
        Assert.That(harness.IsSilent);
    }

    // In real time no seed fixes the noise, and a 95 % interval must sometimes miss. One that is wrong misses every time.
    [Test]
    [Retry(3)]
    public void Calibrate_recovers_the_harnesss_draws_within_their_intervals()
    {
        var calibration = TestContext.CurrentContext.CurrentRepeatCount == 0 ? Calibration.Value : Calibrate();
        var radios = JsonElement.Parse(calibration).GetProperty("radios").EnumerateArray().ToArray();
        using var harness = new Harness();

        Assert.That(
            radios.Select(radio => radio.GetProperty("name").GetString()), Is.EqualTo(harness.Truth.Select(truth => truth.Name)));
        using (Assert.EnterMultipleScope())
        {
            foreach (var (radio, truth) in radios.Zip(harness.Truth))
            {
                var isAp = truth.Name == "ap";
                Covers(radio, "p_idle_w", isAp ? 0 : truth.AsleepW, widestW: 4e-3);
                Covers(radio, "p_sta_w", isAp ? truth.AwakeW : truth.AwakeW - truth.AsleepW, widestW: 4e-3);
                Covers(radio, "p_dyn_w", (isAp ? truth.OneChainW : truth.OneLinkAtNoOutputW) - truth.AwakeW, widestW: 3e-3);
                var curve = radio.GetProperty("curve").EnumerateArray().ToArray();
                Assert.That(curve, Has.Length.EqualTo(isAp ? 0 : truth.OneLink.Length));
                foreach (var (point, truePoint) in curve.Zip(truth.OneLink))
                {
                    Assert.That(Number(point, "rf_w"), Is.EqualTo(truePoint.RfW).Within(1e-4).Percent);
                    Assert.That(
                        Number(point, "supply_w"), Is.EqualTo(truePoint.SupplyW).Within(Math.Min(Number(point, "u95_w"), 8e-3)));
                }
            }
        }
    }

    [Test]
    public void A_run_predicts_its_EE_within_3_percent_and_measures_the_true_one()
    {
        var calibration = Calibration.Value;
        using var harness = new Harness();
        var campaign = Repository.PathOf("hil-configs", "compare.campaign.yaml");

        var outcome =
            ChildProcess.RunTestbed([.. RunArguments(harness, calibration), "--campaign", campaign, "--frames", "24", "--json"]);

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Error);
        Assert.That(Number(outcome.Json, "frames"), Is.EqualTo(24));
        Assert.That(Number(outcome.Json, "ee_error_median"), Is.InRange(1e-6, 0.03));
        Assert.That(harness.IsSilent);

        // Predicted and achieved would share an error in the noise bandwidth, so hold one scheme against the harness itself.
        // It has every link at 17 dBm, with a user's second link 1.3 dB weaker, and 27 dB of noise figure over 15 kHz.
        var users = harness.Truth[1..];
        var snrsDb = users.SelectMany(
            user => new[] { 0, 1.3 }.Select(lessDb => 17 - user.LossDb - lessDb + 174 - 27 - (10 * Math.Log10(15e3))));
        var trueEe = snrsDb.Sum(snrDb => 15e3 * Math.Log2(1 + Math.Pow(10, snrDb / 10)))
            / (harness.Truth[0].AllChainsW + users.Sum(user => user.AllLinksAtMostW));
        var achievedEe = outcome.Json.GetProperty("schemes").EnumerateArray()
            .Single(item => item.GetProperty("scheme").GetString() == "throughput")
            .GetProperty("ee_achieved_bit_per_j").GetDouble();
        Assert.That(achievedEe, Is.EqualTo(trueEe).Within(2).Percent);
        TestContext.Out.WriteLine($"Median {Number(outcome.Json, "ee_error_median"):P2}. {achievedEe:F0}, truly {trueEe:F0}.");
    }

    [Test]
    public void Killing_the_controller_takes_every_module_out_of_TX_within_a_second()
    {
        var calibration = Calibration.Value;
        using var harness = new Harness();
        using var run = ChildProcess.StartTestbed([.. RunArguments(harness, calibration), "--frames", "1000"]);

        // Frozen first, so that it is known to die with a carrier on. The second is counted from then.
        var frozenS = 0.0;
        Eventually.True(
            () =>
            {
                Assert.That(run.HasExited, Is.False, () => run.Finish().Error);
                if (harness.IsSilent)
                {
                    return false;
                }

                run.Signal("STOP");
                frozenS = harness.CatchUp();
                var caught = !harness.IsSilent;
                run.Signal(caught ? "KILL" : "CONT");
                return caught;
            },
            "a carrier");

        Assert.That(run.Finish().ExitCode, Is.EqualTo(137));
        Assert.That(harness.AwaitSilence() - frozenS, Is.LessThan(1));
        var lastSender = harness.Connect(harness.Air[^1].Radio);
        Assert.That(lastSender.Ask("*STB?"), Is.EqualTo("2"), "It was the watchdog that did it.");
    }

    private static string Calibrate()
    {
        using var harness = new Harness();
        var outcome =
            ChildProcess.RunTestbed("calibrate", harness.WriteBenchFile(), "--out", harness.Folder.PathOf("out.json"), "--json");
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Error);
        Assert.That(harness.IsSilent);
        return outcome.Output;
    }

    private static string[] RunArguments(Harness harness, string calibration) =>
    [
        "run", harness.WriteBenchFile(),
        "--out", harness.Folder.PathOf("run"),
        "--calibration", harness.Folder.Write("in.json", calibration),
    ];

    private static double Number(JsonElement element, string name) => element.GetProperty(name).GetDouble();

    private static void Covers(JsonElement radio, string field, double trueW, double widestW)
    {
        var (valueW, u95W) = (Number(radio.GetProperty(field), "value"), Number(radio.GetProperty(field), "u95"));
        var name = $"{radio.GetProperty("name")} {field}";
        TestContext.Out.WriteLine($"{name}: {1e3 * valueW:F2} ± {1e3 * u95W:F2} mW, truly {1e3 * trueW:F2}");
        Assert.That(valueW, Is.EqualTo(trueW).Within(u95W), name);
        Assert.That(u95W, Is.LessThan(widestW), name);
    }
}
