using Testbed.Simulation.Tests.Support;

namespace Testbed.Simulation.Tests.Radios;

public class DrawTests
{
    [Test]
    public void The_draw_settles_exponentially_after_a_change()
    {
        using var bench = Awake("settling: 2 ms");
        Assert.That(DrawsAfter(bench, 0, 2, 98), Is.EqualTo(new[] { 0, 1 - Math.Exp(-1), 1 }).Within(1e-9));
    }

    [Test]
    public void Warm_up_starts_when_the_radio_is_first_woken()
    {
        using var bench = new BareBench(Rig.Small("users: { p_sta: 1 W, cold_drift: -4 %, thermal_time: 1 s }"));
        bench.Wait(10_000);
        bench.Wake();
        Assert.That(DrawsAfter(bench, 0, 1000, 30_000), Is.EqualTo(new[] { 0.96, 1 - (0.04 / Math.E), 1 }).Within(1e-9));
    }

    [Test]
    public void A_radio_heats_itself_and_cools_in_its_sleep()
    {
        using var bench = Awake("self_heating: 2 %, thermal_time: 1 s");
        Assert.That(DrawsAfter(bench, 0, 30_000), Is.EqualTo(new[] { 1, 1.02 }).Within(1e-9));
        bench.Ask("MODE SLEEP");
        bench.Wait(1000);
        bench.Wake();
        Assert.That(DrawsAfter(bench, 0)[0], Is.EqualTo(1 + (0.02 / Math.E)).Within(1e-9));
    }

    [Test]
    public void The_room_swings_the_draw_about_its_true_value()
    {
        using var bench = Awake("ambient_drift: 1 %, ambient_period: 10 s");
        var drawsW = DrawsAfter(bench, [.. Enumerable.Repeat(100.0, 100)]);
        Assert.That(new[] { drawsW.Min(), drawsW.Average(), drawsW.Max() }, Is.EqualTo(new[] { 0.99, 1, 1.01 }).Within(1e-5));
    }

    [Test]
    public void Extra_draw_scales_the_draw_and_the_truth_from_the_file_or_at_any_moment()
    {
        using var bench = Awake("extra_draw: 10 %");
        var truth = bench.Sim.Truth.Radio("ue1");
        Assert.That(
            new[] { DrawsAfter(bench, 0)[0], truth.PStaW, truth.PaEfficiency },
            Is.EqualTo(new[] { 1.1, 1.1, 0.38 / 1.1 }).Within(1e-9));
        bench.Sim.SetExtraDraw("ue1", 0.25);
        Assert.That(DrawsAfter(bench, 0)[0], Is.EqualTo(1.25).Within(1e-9));
    }

    [Test]
    public void A_windows_truth_is_the_mean_over_it_and_gives_the_papers_efficiency()
    {
        using var rig = new Rig(
            Rig.Small("channel: { model: fixed, loss: 130 dB }, ap: { p_idle: 1 W }, users: { p_dyn: 10 mW, settling: 10 ms }"));
        rig.Send(0.1, 0, 0);
        var window = rig.Truth.WindowAt(rig.Bench.Measure(Rig.Ms(20)).Start);
        var powerW = 5.045 + ((0.11 + (0.1 / 0.38)) * (1 - ((1 - Math.Exp(-2)) / 2)));
        var rateBps = 15e3 * Math.Log2(1 + (1e-14 / (15e3 * Rig.Dbm(-174))));
        Assert.That(window.EeBitPerJ, Is.EqualTo(rateBps / powerW).Within(1e-7).Percent);
        Assert.That((rig.Truth.Radio("ap").PIdleW, rig.Truth.Radio("ap").PStaW), Is.EqualTo((0, 5)));
    }

    private static BareBench Awake(string keys)
    {
        var bench = new BareBench(Rig.Small($"users: {{ p_sta: 1 W, {keys} }}"));
        bench.Wake();
        return bench;
    }

    private static double[] DrawsAfter(BareBench bench, params double[] waitsMs) => Array.ConvertAll(waitsMs, waitMs =>
    {
        bench.Wait(waitMs);
        return bench.Sim.Truth.Present().DrawsW[1];
    });
}
