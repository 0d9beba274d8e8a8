using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace Cutpoint.Platform.Storage.Sqlite;

/// <summary>
/// The writing connection and its prepared statements. They are bound through SQLite's own interface, because binding
/// by name through ADO.NET costs more than the insert. Used by one transaction at a time.
/// </summary>
internal sealed class SqliteWriter : IDisposable
{
    // Every statement's text is a constant, so its address is key enough.
    private readonly Dictionary<string, sqlite3_stmt> statements = new(ReferenceEqualityComparer.Instance);

    public SqliteWriter(string path)
    {
        Connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString()
        );
        Connection.Open();
        using var command = Connection.Command(
            """
            PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON; PRAGMA cache_size = -16000;
            PRAGMA wal_autocheckpoint = 10000; PRAGMA journal_size_limit = 67108864
            """
        );
        command.ExecuteNonQuery();
    }

    public SqliteConnection Connection { get; }

    /// <summary>
    /// Takes the write lock, trying every millisecond while another process has it. ADO.NET would try every 150.
    /// </summary>
    public async Task BeginAsync(TimeSpan timeout)
    {
        var deadline = DateTime.UtcNow + timeout;
        var result = TryBegin();
        while ((result & 0xFF) == raw.SQLITE_BUSY && DateTime.UtcNow <= deadline)
        {
            await Task.Delay(1);
            result = TryBegin();
        }

        Check(result);

        int TryBegin() => raw.sqlite3_exec(Connection.Handle, "BEGIN IMMEDIATE");
    }

    /// <summary>Runs a statement with one row's values, and says whether it changed anything.</summary>
    public bool Execute<TRow>(string sql, Column<TRow>[] columns, TRow row)
    {
        var statement = Prepare(sql);
        for (var i = 0; i < columns.Length; i++)
            Bind(statement, i + 1, columns[i].Value(row));
        Check(raw.sqlite3_step(statement));
        raw.sqlite3_reset(statement);
        return raw.sqlite3_changes(Connection.Handle) > 0;
    }

    /// <summary>Runs a statement that gives at most one row, all of whole numbers.</summary>
    public long?[]? Query(string sql, params ReadOnlySpan<object> values)
    {
        var statement = Prepare(sql);
        for (var i = 0; i < values.Length; i++)
            Bind(statement, i + 1, values[i]);

        var row =
            Check(raw.sqlite3_step(statement)) == raw.SQLITE_ROW
                ? new long?[raw.sqlite3_column_count(statement)]
                : null;
        for (var i = 0; i < row?.Length; i++)
        {
            row[i] =
                raw.sqlite3_column_type(statement, i) == raw.SQLITE_NULL
                    ? null
                    : raw.sqlite3_column_int64(statement, i);
        }

        raw.sqlite3_reset(statement);
        return row;
    }

    public void Dispose()
    {
        foreach (var statement in statements.Values)
            statement.Dispose();
        Connection.Dispose();
    }

    private sqlite3_stmt Prepare(string sql)
    {
        if (!statements.TryGetValue(sql, out var statement))
        {
            Check(raw.sqlite3_prepare_v2(Connection.Handle, sql, out statement));
            statements[sql] = statement;
        }

        return statement;
    }

    private void Bind(sqlite3_stmt statement, int index, object? value) =>
        Check(
            value switch
            {
                null => raw.sqlite3_bind_null(statement, index),
                int number => raw.sqlite3_bind_int(statement, index, number),
                long number => raw.sqlite3_bind_int64(statement, index, number),
                bool bit => raw.sqlite3_bind_int(statement, index, bit ? 1 : 0),
                _ => raw.sqlite3_bind_text(statement, index, (string)value),
            }
        );

    private int Check(int result)
    {
        SqliteException.ThrowExceptionForRC(result, Connection.Handle);
        return result;
    }
}
