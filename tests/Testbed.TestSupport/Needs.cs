using NUnit.Framework;

namespace Testbed.TestSupport;

/// <summary>Skips a test, with the reason, when something beyond the SDK is missing.</summary>
public static class Needs
{
    /// <summary>The path of a file in the reference data.</summary>
    public static string ReferenceData(params string[] parts)
    {
        var folder = Environment.GetEnvironmentVariable("TESTBED_REFERENCE_DATA");
        if (string.IsNullOrEmpty(folder))
        {
            Assert.Ignore("Needs the reference data: TESTBED_REFERENCE_DATA is not set.");
        }

        return Path.Combine([folder!, .. parts]);
    }

    /// <summary>The path of an outside program.</summary>
    public static string Program(string name)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Append("/usr/sbin");
        var path = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        That(path is not null, $"the program {name}");
        return path!;
    }

    /// <summary>The path of a Python that can import the modules.</summary>
    public static string Python(params string[] modules)
    {
        var imports = "import " + string.Join(", ", modules.Prepend("sys"));
        var python = new[] { "/usr/bin/python3", Program("python3") }
            .FirstOrDefault(path => File.Exists(path) && ChildProcess.Run(path, "-c", imports).ExitCode == 0);
        That(python is not null, $"Python with {string.Join(", ", modules)}");
        return python!;
    }

    public static void Linux() => That(OperatingSystem.IsLinux(), "Linux");

    public static void That(bool present, string what)
    {
        if (!present)
        {
            Assert.Ignore($"Needs {what}.");
        }
    }
}
