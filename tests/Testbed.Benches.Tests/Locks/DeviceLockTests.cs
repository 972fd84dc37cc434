using Testbed.Benches.Endpoints;
using Testbed.Benches.Locks;

namespace Testbed.Benches.Tests.Locks;

public sealed class DeviceLockTests
{
    [Test]
    public void A_port_is_held_under_any_of_its_names_until_it_is_let_go_and_a_refusal_holds_nothing()
    {
        Needs.Linux();
        using var folder = new TempFolder();
        var (port, other) = (folder.Write("ttyUSB1", ""), folder.Write("ttyUSB0", ""));
        var alias = File.CreateSymbolicLink(folder.PathOf("by-id"), port).FullName;

        using (Take(port))
        {
            Assert.That(
                () => Take(other, alias),
                Throws.TypeOf<DeviceInUseException>().With.Message.Contains($"in use by process {Environment.ProcessId} of"));
            Assert.That(() => Take(other).Dispose(), Throws.Nothing);
        }

        Assert.That(() => Take(alias).Dispose(), Throws.Nothing);
    }

    [Test]
    public void A_process_that_is_only_named_as_the_holder_is_not_stopped()
    {
        using var bystander = new ChildProcess(Needs.Program("sleep"), ["60"]);

        Assert.That(
            HolderStopper.Stop(LockHolder.ThisProcess() with { ProcessId = bystander.Id, Since = default }, "a key", kill: true),
            Is.False);
        Assert.That(bystander.HasExited, Is.False);
    }

    private static DeviceLocks Take(params string[] ports) =>
        DeviceLocks.Take(ports.SelectMany(port => new SerialEndpoint(port).LockKeys()).Select(key => ("ue1", key)));
}
