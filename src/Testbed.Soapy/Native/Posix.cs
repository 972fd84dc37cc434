using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Testbed.Soapy.Native;

/// <summary>What the bridge needs of its process that .NET does not offer.</summary>
internal static partial class Posix
{
    private const int DuplicateCloseOnExec = 1030;

    /// <summary>
    /// Takes standard output for the protocol alone. Vendors' drivers print there too, and from now on that goes to standard
    /// error.
    /// </summary>
    public static Stream TakeStandardOutput()
    {
        var copy = Control(1, DuplicateCloseOnExec, 3);
        return copy >= 0 && Duplicate(2, 1) >= 0
            ? Open(copy, FileAccess.Write)
            : throw new IOException("Standard output is closed.");
    }

    /// <summary>Standard input without a buffer or a line editor.</summary>
    public static Stream StandardInput() => Open(0, FileAccess.Read);

    /// <summary>
    /// Lets the calling thread run ahead of ordinary work, if the user is allowed to. On Linux, each thread has its own priority.
    /// </summary>
    public static void FavourThisThread() => _ = SetPriority(0, 0, -15);

    /// <summary>Ends the process without the destructors of a driver that may be stuck.</summary>
    [LibraryImport("libc", EntryPoint = "_exit")]
    public static partial void ExitNow(int code);

    private static FileStream Open(int descriptor, FileAccess access) =>
        new(new SafeFileHandle(descriptor, ownsHandle: false), access, bufferSize: 0);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command, int argument);

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int Duplicate(int from, int to);

    [LibraryImport("libc", EntryPoint = "setpriority")]
    private static partial int SetPriority(int which, int who, int niceness);
}
