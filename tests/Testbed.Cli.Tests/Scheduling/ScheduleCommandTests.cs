using System.Text.Json;

namespace Testbed.Cli.Tests.Scheduling;

public class ScheduleCommandTests
{
    private static readonly string Example = Repository.PathOf("hil-configs", "example.problem.json");

    [Test]
    public void The_answer_has_the_promised_fields_and_the_ranking_ends_at_its_efficiency()
    {
        var answer = ChildProcess.RunTestbed("schedule", Example, "--explain", "--json").Json;

        var ee = answer.GetProperty("ee_bit_per_j").GetDouble();
        var last = answer.GetProperty("ranking").EnumerateArray().Last(row => row.GetProperty("taken").GetBoolean());
        Assert.That(answer.GetProperty("rate_bps").GetDouble() / answer.GetProperty("power_w").GetDouble(), Is.EqualTo(ee));
        Assert.That(last.GetProperty("system_ee_bit_per_j").GetDouble(), Is.EqualTo(ee).Within(1e-7).Percent);
        Assert.That(answer.GetProperty("optimal").GetBoolean() && !answer.TryGetProperty("upper_bound_bit_per_j", out _));
        Assert.That(answer.GetProperty("users")[1].GetProperty("name").GetString(), Is.EqualTo("measured"));
        Assert.That(
            answer.GetProperty("users")[1].GetProperty("powers_w").Deserialize<double[]>(), Is.EqualTo(new[] { 0.1, 0.1 }));
    }

    [Test]
    public void Explain_shows_virtual_users_and_the_cut_with_names_as_typed()
    {
        var outcome = RunChanged("\"near\"", "\"[red]x\"", "--explain");

        Assert.That(
            outcome.Output, Does.Contain("[red]x (virtual)").And.Contain("cut after 4 of 6").And.Contain("proven optimal"));
    }

    [Test]
    public void A_comparison_scheme_is_not_called_optimal_and_is_bounded_by_the_optimum()
    {
        var answer = ChildProcess.RunTestbed("schedule", Example, "--scheme", "throughput", "--json").Json;

        Assert.That(answer.GetProperty("optimal").GetBoolean(), Is.False);
        Assert.That(answer.GetProperty("upper_bound_bit_per_j").GetDouble(), Is.EqualTo(197_817).Within(1));
    }

    [Test]
    public void An_unreachable_rate_exits_1_and_is_still_one_json_object()
    {
        var outcome = RunChanged("\"name\": \"far\"", "\"name\": \"far\", \"min_rate_bps\": 1e6", "--json");

        var mostBps = 15000 * Math.Log2((1 + (0.316 * 8e-16 / 6e-17)) * (1 + (0.316 * 3e-16 / 6e-17)));
        Assert.That(outcome.ExitCode, Is.EqualTo(1));
        Assert.That(outcome.Error, Does.Contain("far needs 1000000 bit/s"));
        Assert.That(
            outcome.Json.GetProperty("unreachable")[0].GetProperty("max_rate_bps").GetDouble(), Is.EqualTo(mostBps).Within(1e-6));
    }

    [Test]
    public void A_problem_with_no_circuit_power_is_refused_with_what_is_zero()
    {
        var outcome = RunChanged(File.ReadAllText(Example), """
            {"bandwidth_hz": 1, "noise_w": 1, "ap": {"p_sta_w": 0, "p_dyn_w": 0},
             "users": [{"pa_efficiency": 1, "p_sta_w": 0, "p_dyn_w": 0, "links": [{"gain": 1, "p_max_w": 9}]}]}
            """, "--json");

        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Error, Does.Contain("only approaches 1.4427 bit/J").And.Contain("ap.p_sta_w"));
    }

    private static Outcome RunChanged(string from, string to, string option)
    {
        using var folder = new TempFolder();
        return ChildProcess.RunTestbed("schedule", folder.Write("p.json", File.ReadAllText(Example).Replace(from, to)), option);
    }
}
