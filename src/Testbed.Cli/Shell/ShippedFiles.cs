using System.Reflection;

namespace Testbed.Cli.Shell;

/// <summary>The files of hil-configs/ that are built into the executable, by their paths in that folder.</summary>
internal static class ShippedFiles
{
    private static readonly Assembly Holder = typeof(ShippedFiles).Assembly;

    public static IEnumerable<string> In(string folder) =>
        Holder.GetManifestResourceNames().Where(name => name.StartsWith(folder + "/", StringComparison.Ordinal)).Order();

    public static string Read(string name)
    {
        using var reader =
            new StreamReader(Holder.GetManifestResourceStream(name) ?? throw new ArgumentException($"{name} is not built in."));
        return reader.ReadToEnd();
    }
}
