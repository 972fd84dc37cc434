using Testbed.Hardware.Bridging;
using Testbed.Soapy.Tests.Support;

namespace Testbed.Soapy.Tests.Bridge;

public class StartTests
{
    [TestCase("*IDN?", "one JSON object")]
    [TestCase("null", "one JSON object")]
    [TestCase("""{"device":null,"tx":{}}""", "one JSON object")]
    [TestCase("""{"device":"driver=x","tx":{},"colour":1}""", "colour")]
    [TestCase("""{"format_version":2,"radio":"new"}""", "version 2")]
    [TestCase("""{"device":"serial=1","tx":{}}""", "name the driver")]
    [TestCase("""{"device":"driver=x","tx":{"full_scale_w":0}}""", "full scale")]
    public void Wrong_settings_are_refused_with_the_cause(string line, string cause) =>
        Assert.That(() => BridgeSettings.Parse(line), Throws.TypeOf<FormatException>().With.Message.Contains(cause));

    [Test]
    public void Without_libSoapySDR_the_message_says_what_to_install()
    {
        Needs.Linux();
        var variables = new Dictionary<string, string> { ["TESTBED_SOAPY_LIBRARY"] = "libSoapySDR.so.missing" };
        using var bridge = new ChildProcess(
            ChildProcess.TestbedPath, ["bridge", "--device", "driver=testair"], environment: variables);

        var outcome = bridge.Finish();

        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((3, "")));
        Assert.That(outcome.Error, Does.Contain("apt install --no-install-recommends libsoapysdr0.8"));
    }

    [Test]
    [Category("Soapy")]
    public void The_controller_hears_why_a_bridge_could_not_start()
    {
        using var air = new TestAir();

        Assert.That(
            () => BridgeChannel.Start([ChildProcess.TestbedPath, "bridge"], air.Settings(9), ". Advice"),
            Throws.TypeOf<IOException>().With.Message.StartsWith("SoapySDR cannot open it (there is no such slot)")
                .And.Message.EndsWith("module"));
        Assert.That(
            () => BridgeChannel.Start([air.Folder.PathOf("nothing"), "bridge"], air.Settings(1), ". Advice"),
            Throws.TypeOf<IOException>().With.Message.Contains("No such file"));
    }
}
