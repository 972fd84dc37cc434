using Microsoft.Data.Sqlite;
using Testbed.Files;
using static SQLitePCL.raw;

namespace Testbed.Campaigns.Store;

/// <summary>A read transaction on a run's database, which sees nothing that is written after it began.</summary>
internal sealed class Snapshot : IDisposable
{
    private DirectoryInfo? scratch;

    public Snapshot(string path)
    {
        try
        {
            Database = File.Exists(path) ? Open(path) : null;
        }
        catch (SqliteException e)
        {
            Dispose();
            throw Unreadable(path, e);
        }
    }

    /// <summary>Null if the run has not come as far as making its tables.</summary>
    public Database? Database { get; }

    public static InputException Unreadable(string path, Exception cause) =>
        new($"{path} cannot be read ({cause.Message.TrimEnd('.')}). If it is a copy, copy the whole folder again.", cause);

    public void Dispose()
    {
        Database?.Dispose();
        scratch?.Delete(recursive: true);
    }

    private static Database? Begin(string path, Database database)
    {
        var keep = false;
        try
        {
            database.Script("BEGIN");
            var version = database.Number("PRAGMA user_version");
            RunFolder.RefuseNewer(path, version);
            keep = version > 0;
            return keep ? database : null;
        }
        finally
        {
            if (!keep)
            {
                database.Dispose();
            }
        }
    }

    private Database? Open(string path)
    {
        try
        {
            return Begin(path, new Database(path, SqliteOpenMode.ReadOnly));
        }
        catch (SqliteException e) when (e.SqliteErrorCode is SQLITE_CANTOPEN or SQLITE_READONLY or SQLITE_IOERR)
        {
            // SQLite wants to write beside the file, to index a log or to undo a change that was cut short, and cannot.
            string[] logs =
                [.. new[] { path + "-wal", path + "-journal" }.Where(log => new FileInfo(log) is { Exists: true, Length: > 0 })];
            if (logs.Length == 0)
            {
                return Begin(path, new Database(path, SqliteOpenMode.ReadOnly, immutable: true));
            }

            scratch = Directory.CreateTempSubdirectory("testbed-");
            foreach (var file in logs.Append(path))
            {
                using var source = File.OpenRead(file);
                using var copy = File.Create(Path.Join(scratch.FullName, Path.GetFileName(file)));
                source.CopyTo(copy);
            }

            return Begin(path, new Database(Path.Join(scratch.FullName, Path.GetFileName(path)), SqliteOpenMode.ReadWrite));
        }
    }
}
