using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Testbed.Hardware.Protocol;
using Testbed.Hardware.Transports;

namespace Testbed.Hardware.Bridging;

/// <summary>
/// The standard input and output of a bridge, or of the ssh that leads to one. When it ends, its last words are the reason.
/// </summary>
internal sealed class BridgeChannel : IByteChannel
{
    private const int MostKeptCharacters = 2000;
    private const string OwnError = $"error: {BridgeSettings.Speaker}: ";

    // A USRP loads its FPGA when it is first opened.
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LongestEnd = TimeSpan.FromSeconds(6);

    private readonly Process process;
    private readonly StreamChannel streams;
    private readonly Thread listener;
    private volatile string errors = "";

    private BridgeChannel(Process process)
    {
        this.process = process;
        streams = new StreamChannel(process.StandardOutput.BaseStream, process.StandardInput.BaseStream, End);

        // Drivers chatter, and would block on a full pipe.
        var reader = process.StandardError;
        listener = new Thread(() =>
        {
            var buffer = new char[1024];
            for (int count; (count = reader.Read(buffer)) > 0;)
            {
                errors = errors[Math.Max(0, errors.Length - MostKeptCharacters)..] + new string(buffer, 0, count);
            }

            reader.Dispose();
        })
        { IsBackground = true };
        listener.Start();
    }

    /// <summary>Starts a bridge, sends it its settings, and waits until its radio is open.</summary>
    /// <param name="advice">Added to the reason when the bridge itself never spoke.</param>
    public static BridgeChannel Start(string[] command, BridgeSettings settings, string advice)
    {
        // In a process group of its own, Ctrl-C cannot end it before the controller has put it to sleep, nor Ctrl-Z freeze its
        // watchdog.
        command = FindProgram("setsid") is { } detach ? [detach, .. command] : command;
        BridgeChannel channel;
        try
        {
            channel = new BridgeChannel(Process.Start(new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!);
        }
        catch (Win32Exception e)
        {
            throw new IOException($"{command[0]} cannot be started: {e.Message}", e);
        }

        try
        {
            channel.Write(Encoding.UTF8.GetBytes(settings.ToLine() + "\n"));
            channel.AwaitReady();
            return channel;
        }
        catch (IOException e)
        {
            channel.Dispose();
            throw new IOException(e.Message + (channel.errors.Contains(OwnError, StringComparison.Ordinal) ? "" : advice), e);
        }
    }

    /// <summary>The path of a program in one of <paramref name="first"/> or on the PATH, or null.</summary>
    public static string? FindProgram(string name, params string[] first) =>
        first.Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)).Where(Path.IsPathRooted)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            streams.Write(bytes);
        }
        catch (IOException e)
        {
            throw Explain(e);
        }
    }

    public int Read(Span<byte> buffer, TimeSpan wait)
    {
        try
        {
            return streams.Read(buffer, wait);
        }
        catch (IOException e)
        {
            throw Explain(e);
        }
    }

    public void Dispose() => streams.Dispose();

    private void AwaitReady()
    {
        var (lines, buffer, ready) =
            (new LineBuffer(BridgeSettings.LongestLine), new byte[4096], Encoding.ASCII.GetBytes(BridgeSettings.ReadyLine));
        for (var watch = Stopwatch.StartNew(); watch.Elapsed < LongestStart;)
        {
            // A login script may print first.
            ReadOnlySpan<byte> bytes = buffer.AsSpan(0, Read(buffer, TimeSpan.FromMilliseconds(100)));
            while (lines.TryTake(ref bytes, out var line, out _))
            {
                if (line.EndsWith(ready))
                {
                    return;
                }
            }
        }

        throw new IOException($"the bridge did not open its radio within {LongestStart.TotalSeconds} s");
    }

    private IOException Explain(IOException cause)
    {
        listener.Join(TimeSpan.FromMilliseconds(500));
        if (errors.Split(OwnError) is [_, .., var last])
        {
            return new IOException(last.Split('\n')[0].TrimEnd('.'), cause);
        }

        var lines = errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).TakeLast(3);
        var status = process.WaitForExit(TimeSpan.FromMilliseconds(100)) ? $" with status {process.ExitCode}" : "";
        return new IOException($"the bridge ended{status}: {string.Join(' ', lines)}".TrimEnd('.', ':', ' '), cause);
    }

    /// <summary>The end of its input lets the bridge switch the radio off, which killing it would not.</summary>
    private void End()
    {
        process.StandardInput.BaseStream.Dispose();
        if (!process.WaitForExit(LongestEnd))
        {
            process.Kill();
        }

        process.StandardOutput.Dispose();
        process.Dispose();
    }
}
