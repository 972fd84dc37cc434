using Testbed.Hardware.Protocol;
using Testbed.Soapy.Tests.Support;

namespace Testbed.Soapy.Tests.Bridge;

[Category("Soapy")]
public class TransmitTests
{
    [Test]
    public void Levels_across_the_whole_range_arrive_as_reported_and_are_never_clipped()
    {
        using var air = new TestAir();
        (air[1, AirField.PathGain], air[TestAir.Ap, AirField.NoiseWPerHz]) = (1e-3, 1e-20);
        using BridgeTerminal ap = new(air.Settings(TestAir.Ap)), user = new(air.Settings(1));
        ap.Wake("RX").Do("RX:CHAN 111");
        var limits = Capabilities.Parse(user.Wake("TX").Ask("SYST:CAP?")!);
        Assert.That($"{limits.MinLevel} {limits.SharedTotal} {limits.RelativeScale}", Is.EqualTo("-48.00 2.00 True"));
        string[] settings = ["-2.78,-2.78,-2.78", "-48.00,-48.00,-48.00", "1.99,-38.01,-30.00", "-17.33,-20.50,-25.07"];

        foreach (var levels in settings)
        {
            var heard = ap.Hear(user, levels, 20);

            Assert.That(user.Ask("TX:POW?"), Is.EqualTo(levels));
            Assert.That(heard, Is.EqualTo(BridgeTerminal.Dbm(levels).Select(dbm => dbm - 30)).Within(0.05));
        }

        Assert.That(air[1, AirField.HighestSample], Is.InRange(0.4, 0.95));
    }

    [Test]
    public void A_change_of_gain_never_sends_queued_samples_louder_than_either_setting()
    {
        using var air = new TestAir();
        using var user = new BridgeTerminal(air.Settings(1));

        // The radio's gain steps are 1.5 dB, so the first of these has the larger digital amplitude.
        user.Wake("TX").Do("TX:POW -28,OFF,OFF", "TX:POW OFF,-8.9,OFF", "TX:POW -28,OFF,OFF");

        Assert.That(TestAir.Db(air[1, AirField.HighestW] / 1e-3), Is.EqualTo(-8.9).Within(0.01));
    }

    [Test]
    public void A_reply_comes_only_once_the_tones_have_left_the_air_and_waking_again_needs_no_tuning()
    {
        using var air = new TestAir();
        using var user = new BridgeTerminal(air.Settings(1));
        user.Wake("TX").Do("TX:POW 0,OFF,OFF", "TX:POW OFF,OFF,OFF");
        Assert.That((air.IsLoud(1), air[1, AirField.GainDb]), Is.EqualTo((false, 0.0)));

        user.Do("TX:POW 0,OFF,OFF", "MODE SLEEP");
        Assert.That(air.IsOff(1));

        user.Do("MODE TX", "TX:POW 0,OFF,OFF");
        Assert.That((air[1, AirField.GainDb], air[1, AirField.Tunings]), Is.EqualTo((58.5, 1.0)));
    }

    [Test]
    public void A_gap_in_the_carrier_raises_the_flag_whether_or_not_the_driver_reports_it(
        [Values("", ",like=plutosdr")] string like)
    {
        using var air = new TestAir();
        using var user = new BridgeTerminal(air.Settings(1, like));
        user.Wake("TX");
        Eventually.True(() => !user.Do("TX:POW 0,OFF,OFF").IsInterrupted(), "a steady carrier");

        air[1, AirField.Underflows]++;
        Eventually.True(user.IsInterrupted, "the flag");
        var stalledAt = air[1, AirField.Head];
        Eventually.True(() => air[1, AirField.Head] > stalledAt + (TestAir.RateHz / 10), "the stream to go on");

        Assert.That(user.IsInterrupted());
        Eventually.True(() => !user.Do("TX:POW 0,OFF,OFF").IsInterrupted(), "new levels to clear the flag");
    }

    [Test]
    public void A_plan_that_the_rate_cannot_hold_is_refused_with_the_rate_that_it_needs()
    {
        using var air = new TestAir();
        using var user = new BridgeTerminal(air.Settings(1));

        Assert.That(
            user.Ask("FREQ:PLAN 2000000000,15000,15000,160"), Does.StartWith("ERR 5,RANGE,it needs 3.006 MS/s and has 0.4"));
        Assert.That(user.Ask("FREQ:PLAN?"), Is.EqualTo("ERR 6,STATE"));
    }
}
