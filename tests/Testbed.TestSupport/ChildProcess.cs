using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Testbed.TestSupport;

/// <summary>A program under test, killed with its children when disposed.</summary>
public sealed class ChildProcess : IDisposable
{
    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> error;

    public ChildProcess(
        string program,
        IEnumerable<string> arguments,
        string? folder = null,
        IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? "",
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        output = Task.Factory.StartNew(process.StandardOutput.ReadToEnd, TaskCreationOptions.LongRunning);
        error = Task.Factory.StartNew(process.StandardError.ReadToEnd, TaskCreationOptions.LongRunning);
    }

    /// <summary>The <c>testbed</c> executable, for test projects that reference it.</summary>
    public static string TestbedPath { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "testbed.exe" : "testbed");

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public static ChildProcess StartTestbed(params string[] arguments) => new(TestbedPath, arguments);

    public static Outcome RunTestbed(params string[] arguments) => Run(TestbedPath, arguments);

    public static Outcome Run(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments);
        return child.Finish();
    }

    /// <summary>Sends a signal by name, such as TERM.</summary>
    public void Signal(string name) => Run("/bin/sh", "-c", "kill -s $0 $1", name, Id.ToString(CultureInfo.InvariantCulture));

    /// <summary>Waits for the end. The limit only keeps a hang from stopping the whole suite.</summary>
    public Outcome Finish(int limitS = 300)
    {
        if (!process.WaitForExit(TimeSpan.FromSeconds(limitS)))
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"{process.StartInfo.FileName} did not end in {limitS} s.\n{error.Result}");
        }

        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }
}

/// <summary>How a program ended.</summary>
public sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);
}
