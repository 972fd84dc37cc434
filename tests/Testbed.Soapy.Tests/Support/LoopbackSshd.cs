using System.Net;
using System.Net.Sockets;

namespace Testbed.Soapy.Tests.Support;

/// <summary>
/// OpenSSH's server on loopback, with keys and configuration of its own. Its sessions find Testbed and the test module.
/// </summary>
internal sealed class LoopbackSshd : IDisposable
{
    public const string Alias = "far-host";

    private readonly ChildProcess server;

    public LoopbackSshd(TempFolder folder)
    {
        var sshd = Needs.Program("sshd");
        Needs.Program("ssh");
        if (Environment.IsPrivilegedProcess)
        {
            // Root's sshd needs this empty folder, which the system makes only when it starts the service.
            Directory.CreateDirectory("/run/sshd");
        }

        foreach (var key in new[] { "host_key", "user_key" })
        {
            var made = ChildProcess.Run(Needs.Program("ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", folder.PathOf(key));
            Assert.That(made.ExitCode, Is.Zero, made.Error);
        }

        var port = FreePort();
        var variables = TestAir.Variables;
        variables["DOTNET_ROOT"] = Path.GetFullPath(
            Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "..", "..", ".."));

        // The login shell then reads none of the user's own files.
        variables["HOME"] = folder.Root;
        var serverConfig = folder.Write("sshd_config", $"""
            ListenAddress 127.0.0.1:{port}
            HostKey {folder.PathOf("host_key")}
            AuthorizedKeysFile {folder.PathOf("user_key.pub")}
            PidFile {folder.PathOf("sshd.pid")}
            AuthenticationMethods publickey
            StrictModes no
            PermitUserRC no
            SetEnv {string.Join(' ', variables.Select(pair => $"\"{pair.Key}={pair.Value}\""))}
            """);
        folder.Write("known_hosts", $"[127.0.0.1]:{port} {File.ReadAllText(folder.PathOf("host_key.pub"))}");
        ConfigPath = folder.Write("ssh_config", $"""
            Host *
              HostName 127.0.0.1
              Port {port}
              IdentityFile {folder.PathOf("user_key")}
              IdentitiesOnly yes
              IdentityAgent none
              UserKnownHostsFile {folder.PathOf("known_hosts")}
              KexAlgorithms curve25519-sha256
            """);
        Program = folder.PathOf("testbed");
        File.CreateSymbolicLink(Program, ChildProcess.TestbedPath);
        server = new ChildProcess(sshd, ["-D", "-e", "-f", serverConfig]);
        Eventually.True(() => File.Exists(folder.PathOf("sshd.pid")) || server.HasExited, "sshd to listen");
        Assert.That(server.HasExited ? server.Finish().Error : null, Is.Null);
    }

    public string ConfigPath { get; }

    public string Program { get; }

    public void Dispose() => server.Dispose();

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
