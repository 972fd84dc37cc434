using Testbed.Campaigns.Plans;
using Testbed.Campaigns.Tests.Support;
using Testbed.Files;

namespace Testbed.Campaigns.Tests.Plans;

public class CampaignFileTests
{
    [TestCase("", 100)]
    [TestCase("schemes: [optimal, tx-only, rx-only]", 102)]
    [TestCase("schemes: [optimal, tx-only]\nrounds: 7\nsweep: { users: [1, 2, 3] }", 42)]
    [TestCase("frames: 11\nrepeats: 3", 33)]
    public void The_length_is_in_frames_or_in_whole_rounds(string text, int frames) =>
        Assert.That(Read(text).Frames, Is.EqualTo(frames));

    [Test]
    public void A_sweep_takes_every_combination_on_top_of_the_fixed_settings()
    {
        var points = Read("weights: { ue2: 2 }\nmin_rates: 5 kbit/s\nsweep:\n  p_max: [0 dBm, 10 dBm]\n  users: [1, [ue2, ue3]]")
            .Points;
        Assert.That(
            points.Select(point => point.Label),
            Is.EqualTo(new[]
            {
                "p_max 0 dBm, users 1", "p_max 0 dBm, users ue2+ue3", "p_max 10 dBm, users 1", "p_max 10 dBm, users ue2+ue3",
            }));
        Assert.That(points[3].PMaxW, Is.EqualTo(0.01).Within(1e-12));
        Assert.That(points[3].Users, Is.EqualTo(new UserTerms[] { new(false, 1, 0), new(true, 2, 5000), new(true, 1, 5000) }));
    }

    [TestCase("shemes: [optimal]", "line 2", "Did you mean 'schemes'?")]
    [TestCase("schemes:\n  - optimal\n  - tx_only", "line 4", "Did you mean 'tx-only'?")]
    [TestCase("schemes: [optimal, Optimal]", "line 2", "twice")]
    [TestCase("frames: 10\nduration: 1 min", "line 3", "only one")]
    [TestCase("frames: 0", "line 2", "from 1")]
    [TestCase("frames: 9000000\nrepeats: 1000", "line 2", "limit")]
    [TestCase("dwell: 100", "line 2", "no unit")]
    [TestCase("users: 4", "line 2", "from 1 to 3")]
    [TestCase("weights: { ue9: 2 }", "line 2", "no user named 'ue9'")]
    [TestCase("min_rates: { ap: 1 kbit/s }", "line 2", "no user named 'ap'")]
    [TestCase("p_max: 0 dBm\nsweep: { p_max: [1 dBm] }", "line 3", "both fixed and swept")]
    [TestCase("sweep: { p_max: [1 dBm, 1 dBm] }", "line 2", "twice")]
    [TestCase("sweep: { pmax: [1 dBm] }", "line 2", "Did you mean 'p_max'?")]
    [TestCase("limits: { ee_error_median: 0.05 }", "line 2", "no unit")]
    [TestCase("limits: { ee_error_median: 0,5 % }", "line 2", "decimals with a point")]
    [TestCase("limits: { valid_frames: 0 }", "line 2", "from 5")]
    [TestCase("limits: { missed_rates: 5 % }", "line 2", "Add 'min_rates'")]
    [TestCase("limits: { gains: { scheme: optimal, over: tx-only, at_least: 1 % } }", "line 2", "Add it to 'schemes'")]
    [TestCase("limits: { gains: { scheme: optimal, over: best, at_least: 1 % } }", "line 2", "'best' is not known")]
    [TestCase("users: [ue1]\nlimits: { mean_rates: { ue2: 1 kbit/s } }", "line 3", "takes no part")]
    [TestCase("sweep: { users: [1, 2] }\nmin_rates: { ue3: 1 kbit/s }", "line 3", "takes no part")]
    [TestCase("limits: { gains: { scheme: optimal, over: optimal, at_least: 1 % } }", "line 2", "itself")]
    public void A_mistake_is_refused_with_its_line_and_its_mend(string text, string line, string mend) =>
        Assert.That(
            () => Read(text),
            Throws.TypeOf<InputException>().With.Message.Contain($"test.campaign.yaml, {line}").And.Message.Contain(mend));

    [Test]
    public void A_sweep_of_over_a_thousand_points_is_refused()
    {
        var values = string.Join(", ", Enumerable.Range(1, 40).Select(value => $"{value} W"));
        Assert.That(
            () => Read($"sweep: {{ p_max: [{values}], emulated_ap_static: [{values}] }}"),
            Throws.TypeOf<InputException>());
    }

    [TestCase(false)]
    [TestCase(true)]
    public void Each_cycle_has_every_scheme_at_every_point_in_an_order_of_its_own(bool soundEachPoint)
    {
        var plan = Read($"schemes: [optimal, tx-only, rx-only]\nsweep: {{ users: [1, 2] }}\nsound_each_point: {soundEachPoint}");
        var order = new FrameOrder(plan, seed: 1);
        var frames = Enumerable.Range(0, 6000).Select(order.Of).ToArray();
        Assert.That(frames.Chunk(6).Select(cycle => cycle.Distinct().Count()), Is.All.EqualTo(6));
        Assert.That(frames.Chunk(6).CountBy(cycle => cycle[0]).Select(first => first.Value), Has.Exactly(6).InRange(125, 210));
        Assert.That(
            frames.Chunk(3).All(round => round.DistinctBy(frame => frame.Point).Count() == 1),
            Is.EqualTo(soundEachPoint));
        Assert.That(new FrameOrder(plan, seed: 1).Of(4321), Is.EqualTo(frames[4321]));
        Assert.That(Enumerable.Range(0, 60).Select(new FrameOrder(plan, seed: 2).Of), Is.Not.EqualTo(frames[..60]));
    }

    private static RunPlan Read(string text) => CampaignFile.Read(Trial.Campaign(text), TestBenches.Tiny(), []);
}
