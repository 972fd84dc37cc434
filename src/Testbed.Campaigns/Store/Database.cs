using Microsoft.Data.Sqlite;

namespace Testbed.Campaigns.Store;

/// <summary>A connection to a SQLite file that keeps its statements prepared, and stores NaN as NULL.</summary>
internal sealed class Database : IDisposable
{
    private readonly SqliteConnection connection;
    private readonly Dictionary<string, SqliteCommand> prepared = [];

    /// <param name="immutable">Promises that nothing writes the file, so that SQLite needs no lock and no file beside it.</param>
    public Database(string path, SqliteOpenMode mode, bool immutable = false)
    {
        var full = Path.GetFullPath(path);
        var source = immutable ? $"file:{Uri.EscapeDataString(full)}?immutable=1" : full;
        var how = new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, Pooling = false, DefaultTimeout = 10 };
        connection = new SqliteConnection(how.ToString());
        connection.Open();
    }

    /// <summary>Runs statements that take no values, once.</summary>
    public void Script(string sql, int timeoutS = 10)
    {
        using var command = connection.CreateCommand();
        (command.CommandText, command.CommandTimeout) = (sql, timeoutS);
        command.ExecuteNonQuery();
    }

    /// <summary>Runs a statement whose parameters are ?1, ?2 and so on.</summary>
    public void Execute(string sql, params ReadOnlySpan<object?> values)
    {
        if (!prepared.TryGetValue(sql, out var command))
        {
            prepared[sql] = command = Command(sql, values);
        }

        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = Stored(values[i]);
        }

        command.ExecuteNonQuery();
    }

    /// <summary>Streams a query's rows.</summary>
    public IEnumerable<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values)
    {
        using var command = Command(sql, values);
        using var row = command.ExecuteReader();
        while (row.Read())
        {
            yield return read(row);
        }
    }

    public long Number(string sql) => Query(sql, row => row.GetInt64(0)).First();

    /// <summary>Does the work whole or not at all.</summary>
    public void Transact(Action work)
    {
        Execute("BEGIN IMMEDIATE");
        try
        {
            work();
            Execute("COMMIT");
        }
        catch when (SQLitePCL.raw.sqlite3_get_autocommit(connection.Handle) == 0)
        {
            Execute("ROLLBACK");
            throw;
        }
    }

    public void Dispose()
    {
        foreach (var command in prepared.Values)
        {
            command.Dispose();
        }

        connection.Dispose();
    }

    private static object Stored(object? value) =>
        value is null || (value is double number && !double.IsFinite(number)) ? DBNull.Value : value;

    private SqliteCommand Command(string sql, ReadOnlySpan<object?> values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters.AddWithValue(FormattableString.Invariant($"?{i + 1}"), Stored(values[i]));
        }

        return command;
    }
}
