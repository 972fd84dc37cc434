using static Testbed.Scheduling.Tests.Support.Problems;

namespace Testbed.Scheduling.Tests;

public class ProblemTests
{
    private static readonly Problem Mixed = new(10, 2, new AccessPoint(5, 0.5), snrGap: 2, users:
    [
        UserWith(new Link(4, maxPowerW: 4, minPowerW: 1), new Link(4, new PowerLevels([1, 7], [2, 8])))
            with { Weight = 2, PaEfficiency = 0.5, StaticW = 1, DynamicW = 0.25, IdleW = 0.125, MinRateBps = 15 },
        Sharing(
            new AmplifierCurve([0, 2, 4], [0, 6, 8]), new Link(2, maxPowerW: 9) { NoiseW = 1 }) with { StaticW = 3, IdleW = 1 },
    ]);

    [Test]
    public void Powers_are_scored_with_every_term_of_the_draw()
    {
        var schedule = Mixed.Score([[3, 1], [3]]);

        Assert.That(
            (schedule.UserRateBps(0), schedule.UserRateBps(1), schedule.RateBps), Is.EqualTo((30.0, 20.0, 80.0)).Within(1e-12));
        Assert.That((schedule.UserPowerW(0), schedule.UserPowerW(1), schedule.ApPowerW), Is.EqualTo((9.625, 11.0, 6.5)));
        Assert.That(schedule.EeBitPerJ, Is.EqualTo(80 / 27.125).Within(1e-12));
    }

    [Test]
    public void A_power_between_levels_draws_in_proportion_and_a_sleeping_user_only_its_idle_power()
    {
        var schedule = Mixed.Score([[0, 4], [0]]);

        Assert.That((schedule.UserPowerW(0), schedule.UserPowerW(1)), Is.EqualTo((6.375, 1.0)));
    }

    [TestCase(3, 7, 4, null)]
    [TestCase(0.5, 7, 0, "outside its range")]
    [TestCase(5, 7, 0, "outside its range")]
    [TestCase(3, 6, 0, "not one of its levels")]
    [TestCase(3, 7, 5, "cap")]
    [TestCase(1, 0, 0, "minimum")]
    [TestCase(double.NaN, 0, 0, "not a power")]
    public void A_broken_limit_is_described(double first, double second, double third, string? expected) =>
        Assert.That(Mixed.FindViolation([[first, second], [third]]), expected is null ? Is.Null : Does.Contain(expected));

    [Test]
    public void A_value_that_is_no_amount_is_refused_with_its_place(
        [Values(double.NaN, -1, double.PositiveInfinity)] double gain) =>
        Assert.That(
            Assert.Throws<ProblemException>(() => Of(1, UserWith(), UserWith(new Link(1, 1), new Link(gain, 1))))!.Field,
            Is.EqualTo("users[1].links[1].gain"));

    [Test]
    public void Too_many_users_are_refused_with_the_limit() => Assert.That(
        () => Of(1, [.. Enumerable.Repeat(UserWith(new Link(1, 1)), Problem.MaxUsers + 1)]),
        Throws.Exception.Message.Contains("100,000"));

    [Test]
    public void Levels_are_sorted_and_the_cheapest_of_equal_ones_is_kept()
    {
        var levels = new PowerLevels([2, 0, 1, 2], [9, 1, 5, 7]);

        Assert.That((levels.RfW.ToArray(), levels.SupplyW.ToArray()), Is.EqualTo((new[] { 1.0, 2 }, new[] { 5.0, 7 })));
    }
}
