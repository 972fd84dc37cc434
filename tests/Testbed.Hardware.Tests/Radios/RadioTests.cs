using System.Buffers;
using System.Text;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Radios;
using Testbed.Hardware.Tests.FrontEnds;
using Testbed.Hardware.Timing;
using Testbed.Hardware.Transports;

namespace Testbed.Hardware.Tests.Radios;

public sealed class RadioTests
{
    private readonly List<string> retries = [];
    private VirtualClock clock = null!;
    private ExampleFrontEnd device = null!;
    private Radio radio = null!;
    private CancellationTokenSource stop = null!;

    /// <summary>Stands between the driver and the device: gets a request, and returns what comes back.</summary>
    private Func<string, string> wire = null!;

    [SetUp]
    public void Connect()
    {
        (clock, stop) = (new VirtualClock(), new CancellationTokenSource());
        device = new ExampleFrontEnd(clock);
        wire = device.Send;
        retries.Clear();
        MemoryChannel Open() =>
            new(clock, (bytes, replies) => replies.Write(Encoding.Latin1.GetBytes(wire(Encoding.Latin1.GetString(bytes)))));
        var connection = new RadioConnection("the wire", Open, default, TimeSpan.FromSeconds(4));
        radio = new Radio("ue1", connection, clock, stop.Token) { Retried = retries.Add };
        radio.Connect();
        radio.Configure(new FrequencyPlan(868_100_000, 100_000, 15_000, 3));
        radio.SetMode(RadioMode.Tx);
    }

    [TearDown]
    public void Close()
    {
        radio.Dispose();
        stop.Dispose();
    }

    [Test]
    public void Powers_come_back_as_the_front_end_applied_them() =>
        Assert.That(Level.Join(radio.SetPowers([new(1070), null, new(200)])), Is.EqualTo("10.00,OFF,2.00"));

    [Test]
    public void A_late_reply_is_never_taken_for_a_new_answer()
    {
        var late = new Queue<string>();
        wire = request =>
        {
            late.Enqueue(device.Send(request));
            return late.Count == 1 ? "" : string.Concat(late);
        };
        radio.SetPowers([new(1700), null, null]);

        Assert.That(Level.Join(radio.SetPowers([new(200), null, null])), Is.EqualTo("2.00,OFF,OFF"));
        Assert.That(retries, Is.EqualTo(new[] { "TX:POW was answered on try 2." }));
    }

    [Test]
    public void A_garbled_reply_is_asked_for_again()
    {
        var garbled = 0;
        wire = request => garbled++ == 0 ? device.Send(request).Replace("12.00", "02.00") : device.Send(request);

        Assert.That(Level.Join(radio.SetPowers([new(1200), null, null])), Is.EqualTo("12.00,OFF,OFF"));
    }

    [Test]
    public void Three_requests_cut_short_in_a_row_are_retried_before_the_watchdog_runs_out()
    {
        var cut = 0;
        wire = request => device.Send(cut++ < 3 ? request[..10] : request);

        Assert.That(Level.Join(radio.SetPowers([new(500), null, null])), Is.EqualTo("5.00,OFF,OFF"));
    }

    [Test]
    public void A_device_that_only_babbles_is_given_up_in_a_second()
    {
        wire = _ => new string('x', 50_000) + "\n=0001 0 OK#00000000\n";
        var start = clock.Now;

        Assert.That(radio.Ping, Throws.TypeOf<DisturbanceException>().With.Message.StartsWith("ue1: no answer on the wire"));
        Assert.That((clock.Now - start).TotalSeconds, Is.EqualTo(1).Within(0.1));
    }

    [Test]
    public void A_restart_is_noticed_and_the_trim_restored()
    {
        radio.SetTrim(-250);
        device.Restart();

        Assert.That(radio.Ping, Throws.TypeOf<DisturbanceException>().With.Property("Cause").EqualTo(Disturbance.Restart));
        radio.Restore();
        Assert.That((radio.IsReady, radio.Mode, device.TrimHz), Is.EqualTo((true, RadioMode.Sleep, -250)));
    }

    [Test]
    public void A_controller_that_wakes_from_a_freeze_cannot_transmit()
    {
        clock.Sleep(TimeSpan.FromSeconds(1));

        Assert.That(
            () => radio.SetPowers([new(500), null, null]),
            Throws.TypeOf<DisturbanceException>().With.Message.Contains("watchdog"));
        Assert.That(device.Sending, Is.Empty);
    }

    [Test]
    public void A_gap_in_a_carrier_disturbs_the_measurement()
    {
        device.Interrupted = true;

        Assert.That(radio.Ping, Throws.TypeOf<DisturbanceException>().With.Message.Contains("lost samples"));
    }

    [Test]
    public void A_power_above_the_one_asked_for_is_fatal()
    {
        device.ErrorCentiDb = 1;

        Assert.That(
            () => radio.SetPowers([new(500), null, null]),
            Throws.TypeOf<HardwareException>().With.Message.Contains("5.01 dBm when told 5.00"));
    }

    [Test]
    public void Another_device_on_the_same_port_is_refused()
    {
        device.Identity = device.Identity with { Serial = "0002" };

        Assert.That(
            radio.Connect, Throws.TypeOf<HardwareException>().With.Message.Contains("now leads to 'Example,Radio,0002,1.0'"));
    }

    [Test]
    public void A_board_that_resets_on_opening_and_prints_noise_is_waited_for()
    {
        var booted = clock.Now + TimeSpan.FromSeconds(2);
        device.Restart();
        wire = request => clock.Now < booted ? "\u00FF\u0000optiboot" : device.Send(request);

        radio.Connect();
        Assert.That(radio.Mode, Is.EqualTo(RadioMode.Sleep));
    }

    [Test]
    public void Sleep_still_gets_through_once_the_work_is_cancelled()
    {
        radio.SetPowers([new(500), null, null]);
        stop.Cancel();

        Assert.That(radio.Ping, Throws.InstanceOf<OperationCanceledException>());
        radio.Sleep();
        Assert.That(device.Sending, Is.Empty);
    }

    [Test]
    public void A_measurement_tells_heard_from_off_and_from_saturated()
    {
        radio.SetMode(RadioMode.Rx);
        radio.SetChains([true, false, true]);
        radio.StartMeasurement(TimeSpan.FromMilliseconds(30), keepSamples: false);
        var heard = radio.Fetch();

        Assert.That(heard[0].PowerW, Is.EqualTo(1e-12).Within(1e-9).Percent);
        Assert.That(heard[1..], Is.EqualTo(new[] { Reception.Off, Reception.Overload }));
    }
}
