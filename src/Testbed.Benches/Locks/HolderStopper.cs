using System.Diagnostics;
using Testbed.Hardware.Transports;

namespace Testbed.Benches.Locks;

/// <summary>Ends the process that holds a device.</summary>
internal static class HolderStopper
{
    private const int Terminate = 15;

    /// <summary>
    /// Asks it to stop as Ctrl-C would, or kills it. Returns false, having done nothing, unless it can be shown to hold the lock.
    /// </summary>
    public static bool Stop(LockHolder holder, string key, bool kill)
    {
        try
        {
            using var process = Process.GetProcessById(holder.ProcessId);
            if (holder.ProcessId == Environment.ProcessId || !Holds(process, holder, key))
            {
                return false;
            }

            // A frozen controller would have to run again to see a request, and might transmit before it did.
            if (kill || OperatingSystem.IsWindows() || IsFrozen(holder))
            {
                process.Kill();
                return true;
            }

            return Libc.Kill(holder.ProcessId, Terminate) == 0;
        }
        catch (Exception e) when (e is ArgumentException or InvalidOperationException or IOException
                                      or UnauthorizedAccessException or System.ComponentModel.Win32Exception)
        {
            // It has ended, or is another user's. The caller sees which by trying the lock.
            return false;
        }
    }

    // Anyone can write the note that names the holder, and process numbers are used again.
    private static bool Holds(Process process, LockHolder holder, string key) => OperatingSystem.IsLinux()
        ? new DirectoryInfo($"/proc/{holder.ProcessId}/fd").EnumerateFileSystemInfos()
            .Any(file => file.LinkTarget == DeviceLock.PathOf(key))
        : process.StartTime <= holder.Since.LocalDateTime;

    private static bool IsFrozen(LockHolder holder) =>
        OperatingSystem.IsLinux() && File.ReadAllText($"/proc/{holder.ProcessId}/stat").Split(") ")[^1] is ['T' or 't', ..];
}
