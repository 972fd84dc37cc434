using Testbed.Soapy.Tests.Support;

namespace Testbed.Soapy.Tests.Bridge;

[Category("Soapy")]
public class ReceiveTests
{
    [Test]
    public void Nothing_from_before_a_request_enters_its_measurement_and_saturation_is_reported()
    {
        using var air = new TestAir();
        using BridgeTerminal ap = new(air.Settings(TestAir.Ap)), user = new(air.Settings(1));
        ap.Wake("RX").Do("RX:CHAN 111");
        user.Wake("TX");

        // Sleeping ends the tone at once, 56 dB over the noise, while the receiver's queue is still full of it.
        var reply = "";
        Eventually.True(
            () =>
            {
                user.Do("MODE TX", "TX:POW 2,OFF,OFF", "MODE SLEEP");
                return !(reply = ap.Do("RX:INIT 10").Fetch()).StartsWith("ERR 11", StringComparison.Ordinal);
            },
            "a measurement without a loss");
        Assert.That(BridgeTerminal.Dbm(reply), Is.All.InRange(-85, -78));

        air[1, AirField.PathGain] = 0.01;
        Assert.That(ap.Hear(user.Do("MODE TX"), "2,OFF,OFF", 10), Is.All.EqualTo(double.PositiveInfinity));
    }

    [Test]
    public void A_measurement_across_an_overflow_has_no_result_and_the_next_is_whole()
    {
        using var air = new TestAir();
        using var ap = new BridgeTerminal(air.Settings(TestAir.Ap));
        ap.Wake("RX").Do("RX:CHAN 100", "RX:INIT 60000");

        Eventually.True(
            () =>
            {
                Thread.Sleep(200);
                air[TestAir.Ap, AirField.Overflows]++;
                return ap.Ask("RX:FETC?")!.StartsWith("ERR 11,SPOILED", StringComparison.Ordinal);
            },
            "the refusal");

        Eventually.True(() => ap.Do("RX:INIT 10").Fetch().EndsWith(",OFF,OFF", StringComparison.Ordinal), "a result");
    }

    [Test]
    public void An_overflow_that_the_driver_keeps_quiet_about_spoils_the_measurement_too()
    {
        using var air = new TestAir();
        using var ap = new BridgeTerminal(air.Settings(TestAir.Ap, ",like=plutosdr"));
        ap.Wake("RX").Do("RX:CHAN 100", "RX:INIT 60000");

        Eventually.True(
            () =>
            {
                Thread.Sleep(200);
                ap.Signal("STOP");
                Thread.Sleep(150);
                ap.Signal("CONT");
                Thread.Sleep(50);
                return ap.Ask("RX:FETC?")!.StartsWith("ERR 11,SPOILED", StringComparison.Ordinal);
            },
            "the refusal",
            limitS: 20);
    }
}
