using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Testbed.Benches.Locks;

/// <summary>
/// One controller's hold on one device. It is the kernel's lock on an open file, so it binds root too and dies with its holder.
/// The files stay: deleting one would let two controllers lock two files of the same name.
/// </summary>
internal sealed class DeviceLock : IDisposable
{
    private const UnixFileMode Everyone = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead
        | UnixFileMode.GroupWrite | UnixFileMode.OtherRead | UnixFileMode.OtherWrite;

    // Chosen by the folder's mode, not by whether this user can write there, so that root and others choose alike.
    private static readonly string Folder =
        OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.CommonDocuments)
        : Directory.Exists("/run/lock") && File.GetUnixFileMode("/run/lock").HasFlag(UnixFileMode.OtherWrite) ? "/run/lock"
        : "/tmp";

    private readonly FileStream file;

    private DeviceLock(FileStream file) => this.file = file;

    public static string PathOf(string key) =>
        Path.Combine(Folder, $"testbed-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)))[..20]}.lock");

    /// <summary>Null if someone else holds it.</summary>
    public static DeviceLock? TryTake(string key)
    {
        FileStream file;
        try
        {
            file = Open(PathOf(key), FileAccess.Read, FileShare.None);
        }
        catch (IOException) when (File.Exists(PathOf(key)))
        {
            return null;
        }

        try
        {
            using var note = Open(PathOf(key) + ".holder", FileAccess.Write, FileShare.ReadWrite);
            note.SetLength(0);
            note.Write(JsonSerializer.SerializeToUtf8Bytes(LockHolder.ThisProcess()));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The note only names the holder. A full disk must not keep anyone from switching radios off.
        }

        return new DeviceLock(file);
    }

    /// <summary>Who last took the lock, if that is known.</summary>
    public static LockHolder? HolderOf(string key)
    {
        try
        {
            using var note = new FileStream(PathOf(key) + ".holder", FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return JsonSerializer.Deserialize<LockHolder>(note);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    public void Dispose() => file.Dispose();

    private static FileStream Open(string path, FileAccess access, FileShare share)
    {
        // Linux refuses to open another user's file in a shared folder with O_CREAT, even for root.
        if (!File.Exists(path))
        {
            try
            {
                using var created = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite);
                if (!OperatingSystem.IsWindows())
                {
                    File.SetUnixFileMode(created, Everyone);
                }
            }
            catch (IOException) when (File.Exists(path))
            {
                // Another controller made it first.
            }
        }

        return new FileStream(path, FileMode.Open, access, share, bufferSize: 0);
    }
}
