using Testbed.Soapy.Tests.Support;

namespace Testbed.Soapy.Tests.Benches;

/// <summary>The real commands on an access point and two users, the second over SSH.</summary>
[Category("Soapy")]
public class CommandTests
{
    private TestAir air = null!;
    private LoopbackSshd sshd = null!;
    private string bench = null!;

    [SetUp]
    public void Build()
    {
        air = new TestAir();
        sshd = new LoopbackSshd(air.Folder);
        bench = SdrBench.Write(air, sshd);
    }

    [TearDown]
    public void End()
    {
        sshd?.Dispose();
        air?.Dispose();
    }

    [Test]
    public void The_bridge_conforms_as_an_access_point_and_as_a_remote_user()
    {
        using var ap = ChildProcess.StartTestbed("conform", bench, "--radio", "ap", "--restarted");
        using var user = ChildProcess.StartTestbed("conform", bench, "--radio", "ue2", "--restarted", "--allow-transmit");

        foreach (var outcome in new[] { ap.Finish(), user.Finish() })
        {
            Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Error);
        }

        Assert.That(air[2, AirField.HighestW], Is.GreaterThan(0));
    }

    [Test]
    public void Check_hears_both_users_when_started_through_dotnet()
    {
        var outcome = ChildProcess.Run(Needs.Program("dotnet"), ChildProcess.TestbedPath + ".dll", "check", bench);

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Error);
        Assert.That(outcome.Output, Does.Match("(?s)ue1.*ap hears it.*ue2.*ap hears it"));
        Assert.That(air.IsOff(1) && air.IsOff(2));
    }
}
