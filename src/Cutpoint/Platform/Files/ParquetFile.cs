using System.Globalization;
using System.Reflection;
using System.Text;
using Parquet;
using Parquet.Schema;

namespace Cutpoint.Platform.Files;

/// <summary>Parquet. A column is read a row group at a time, so only those that may be used are read at all.</summary>
internal static class ParquetFile
{
    private static readonly MethodInfo ReadValues = typeof(ParquetFile).GetMethod(
        nameof(ValuesAsync),
        BindingFlags.NonPublic | BindingFlags.Static
    )!;

    /// <summary>The column names as row 0, then the rows from 1.</summary>
    public static IEnumerable<Row> Rows(Stream file, FileSettings settings)
    {
        // It holds nothing that needs to be freed.
        var reader = Guarded(() => ParquetReader.CreateAsync(new FileView(file)));
        var fields = Guarded(() => Task.FromResult(FlatFieldsOf(reader)));
        yield return new Row(0, Array.ConvertAll(fields, field => field.Name));

        long number = 0;
        var wanted = settings.PreviewRows ?? FileLimits.MaxRows;
        for (var group = 0; group < reader.RowGroupCount && number < wanted; group++)
        {
            var (count, columns) = Guarded(() => ReadGroupAsync(reader, group, fields, settings));
            for (var row = 0; row < count; row++)
                yield return new Row(++number, Array.ConvertAll(columns, column => Text(column?.GetValue(row))));
        }
    }

    private static DataField[] FlatFieldsOf(ParquetReader reader)
    {
        var groups = reader.Metadata!.RowGroups;
        if (groups.Sum(group => (double)group.NumRows) > FileLimits.MaxRows)
            throw FileLimits.Exceeded("The file has more than 20 million rows.");
        if (
            groups.SelectMany(group => group.Columns).Sum(column => (double)column.MetaData!.TotalUncompressedSize)
            > FileLimits.MaxBytes
        )
        {
            throw FileLimits.Exceeded("The file unpacks to more than 1 GiB.");
        }
        return [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
    }

    private static async Task<(int Count, Array?[] Columns)> ReadGroupAsync(
        ParquetReader reader,
        int index,
        DataField[] fields,
        FileSettings settings
    )
    {
        using var group = reader.OpenRowGroupReader(index);
        var count = Math.Min((int)group.RowCount, settings.PreviewRows ?? FileLimits.MaxRows);
        var columns = new Array?[fields.Length];
        foreach (var (column, field) in fields.Index())
        {
            if (settings.PreviewRows is not null || settings.MayUse(field.Name))
                columns[column] = await ColumnAsync(group, field, count);
        }

        return (count, columns);
    }

    private static async Task<Array?> ColumnAsync(ParquetRowGroupReader group, DataField field, int count)
    {
        if (field.ClrType == typeof(ReadOnlyMemory<char>) || field.ClrType == typeof(string))
        {
            var texts = new string?[group.RowCount];
            await group.ReadAsync(field, texts.AsMemory());
            return texts[..count];
        }

        if (field.ClrType == typeof(ReadOnlyMemory<byte>) || field.ClrType == typeof(byte[]))
        {
            var bytes = new byte[]?[group.RowCount];
            await group.ReadAsync(field, bytes.AsMemory());
            return bytes[..count];
        }

        return await (Task<Array>)ReadValues.MakeGenericMethod(field.ClrType).Invoke(null, [group, field, count])!;
    }

    private static async Task<Array> ValuesAsync<T>(ParquetRowGroupReader group, DataField field, int count)
        where T : struct
    {
        if (!field.IsNullable)
        {
            var required = new T[group.RowCount];
            await group.ReadAsync(field, required.AsMemory());
            return required[..count];
        }

        var optional = new T?[group.RowCount];
        await group.ReadAsync(field, optional.AsMemory());
        return optional[..count];
    }

    private static string Text(object? value) =>
        value switch
        {
            DateTime time when time.TimeOfDay == TimeSpan.Zero => time.ToString(
                "yyyy-MM-dd",
                CultureInfo.InvariantCulture
            ),
            DateTime or DateTimeOffset or DateOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
            decimal number => number.ToString("0.############################", CultureInfo.InvariantCulture),
            byte[] bytes => Encoding.UTF8.GetString(bytes),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    // Files are read on threads of their own, which may block.
    private static T Guarded<T>(Func<Task<T>> read) =>
        FileLimits.Guarded(() => read().GetAwaiter().GetResult(), "The file is a damaged or encrypted Parquet file.");
}
