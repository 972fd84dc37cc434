namespace Testbed.TestSupport;

/// <summary>Finds files of the checkout that the tests were built in.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(params string[] parts) => Path.Combine([Root, .. parts]);

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Testbed.sln")))
            {
                return folder.FullName;
            }
        }

        throw new InvalidOperationException($"No Testbed.sln above {AppContext.BaseDirectory}.");
    }
}
