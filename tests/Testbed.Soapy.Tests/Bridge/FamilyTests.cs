using Testbed.Hardware.Bridging;
using Testbed.Soapy.Tests.Support;

namespace Testbed.Soapy.Tests.Bridge;

[Category("Soapy")]
public class FamilyTests
{
    [Test]
    public void A_transmitter_that_a_killed_bridge_left_on_is_switched_off_by_the_next(
        [Values("plutosdr", "hackrf")] string family)
    {
        using var air = new TestAir();
        using (var killed = Start(air, family))
        {
            killed.Wake("TX").Do("TX:POW 0,OFF,OFF");
        }

        Assert.That(air[1, AirField.LeakAmplitude], Is.GreaterThan(0));

        using var next = Start(air, family);
        Assert.That((air.IsOff(1), air[1, AirField.LeakAmplitude]), Is.EqualTo((true, 0.0)));
    }

    [Test]
    public void A_HackRFs_amplifier_is_held_off_even_at_full_power()
    {
        using var air = new TestAir();
        air[1, AirField.AmplifierDb] = 14;
        using var user = Start(air, "hackrf");

        user.Wake("TX").Do("TX:POW 2,OFF,OFF");

        Assert.That((air[1, AirField.GainDb], air[1, AirField.AmplifierDb]), Is.EqualTo((60.0, 0.0)));
    }

    [Test]
    public void A_LimeSDR_is_connected_to_its_antenna_only_while_awake()
    {
        using var air = new TestAir();
        using var user = Start(air, "lime");

        double[] disconnected = [air[1, AirField.Disconnected], After(() => user.Wake("TX")), After(() => user.Do("MODE SLEEP"))];

        Assert.That(disconnected, Is.EqualTo(new[] { 1, 0, 1 }));
        double After(Action step)
        {
            step();
            return air[1, AirField.Disconnected];
        }
    }

    [Test]
    public void A_USRP_has_its_burst_ended()
    {
        using var air = new TestAir();
        using var user = Start(air, "uhd");

        user.Wake("TX").Do("TX:POW 0,OFF,OFF", "MODE SLEEP");

        Assert.That(air[1, AirField.BurstsEnded], Is.EqualTo(1));
    }

    [Test]
    public void A_setter_that_only_pretends_is_found_out()
    {
        using var air = new TestAir();
        using BridgeTerminal deaf = new(air.Settings(1, ",lacks=gain")), untuned = new(air.Settings(2, ",lacks=frequency"));
        using var automatic = new BridgeTerminal(air.Settings(TestAir.Ap, ",lacks=agc"));

        Assert.That(
            deaf.Wake("TX").Ask("TX:POW 0,OFF,OFF"), Is.EqualTo("ERR 10,FAULT,its transmit gain reads 0 dB when set to 58 dB"));
        Assert.That(
            untuned.Ask("FREQ:PLAN 2000000000,15000,15000,1"), Is.EqualTo("ERR 10,FAULT,it tunes to 0 Hz when told 2000005000"));
        Assert.That(automatic.Finish().Error, Does.Contain("its AGC stays on"));
    }

    [Test]
    public void A_transmitter_that_was_left_on_is_silenced_even_if_its_gain_is_stuck(
        [Values("plutosdr", "hackrf", "lime")] string family)
    {
        using var air = new TestAir();
        using (var killed = Start(air, family))
        {
            killed.Wake("TX").Do("TX:POW 0,OFF,OFF");
        }

        using var next = Start(air, family, ",lacks=gain");

        Assert.That(next.Finish(), Has.Property("ExitCode").EqualTo(3).And.Property("Error").Contains("gain stays at"));
        Assert.That(air[1, AirField.Transmitting] == 0 || air[1, AirField.Disconnected] == 1);
    }

    [Test]
    public void A_USRP_has_its_burst_ended_even_if_its_gain_is_stuck()
    {
        using var air = new TestAir();
        using var user = Start(air, "uhd", ",lacks=gain").Wake("TX");
        air[1, AirField.GainDb] = 30;

        Assert.That(user.Ask("MODE SLEEP"), Is.Null);
        Assert.That((user.Finish().ExitCode, air[1, AirField.BurstsEnded]), Is.EqualTo((3, 1.0)));
    }

    [Test]
    public void A_HackRF_whose_amplifier_stays_on_is_refused()
    {
        using var air = new TestAir();
        air[1, AirField.AmplifierDb] = 14;
        using var user = Start(air, "hackrf", ",lacks=gain");

        Assert.That(user.Greeting, Is.Null);
        Assert.That(user.Finish().Error, Does.Contain("gain stays at 14 dB"));
    }

    [Test]
    public void What_a_driver_prints_stays_out_of_the_protocol()
    {
        using var air = new TestAir();
        using var user = new BridgeTerminal(air.Settings(1));

        Assert.That(user.Greeting, Is.EqualTo(BridgeSettings.ReadyLine));
        Assert.That(user.Wake("TX").Ask("*IDN?"), Does.Match("^testair,Test radio  mark  1,slot1,bridge-[0-9a-f]{8}$"));
        user.Process.StandardInput.Close();
        Assert.That(user.Finish().Error, Is.EqualTo("UUOUUO"));
    }

    private static BridgeTerminal Start(TestAir air, string family, string more = "") =>
        new(air.Settings(1, $",like={family}{more}") with { Family = family });
}
