using Cutpoint.Core;
using ParquetSharp;

namespace Cutpoint.Platform.Files;

/// <summary>Parquet as rows of text. Only the columns that may be used are read, a page at a time.</summary>
internal static class ParquetFile
{
    public static long RowCountOf(Stream file)
    {
        using var reader = Guarded(() => Open(file));
        return Guarded(() => CheckedRowCountsOf(reader)).Sum();
    }

    /// <summary>The column names as row 0, then the rows from 1.</summary>
    public static IEnumerable<Row> Rows(Stream file, FileSettings settings)
    {
        using var reader = Guarded(() => Open(file));
        var columns = Guarded(() => FlatColumnsOf(reader.FileMetaData.Schema));
        if (columns is [] && Guarded(() => reader.FileMetaData.NumColumns) > 0)
        {
            throw FileLimits.Unreadable(
                "This Parquet file has only nested columns, such as lists or structs. Export it with one plain column for each field."
            );
        }
        var sizes = Guarded(() => CheckedRowCountsOf(reader));
        yield return new Row(0, Array.ConvertAll(columns, column => column.Name));

        long number = 0;
        foreach (var (index, size) in sizes.Index())
        {
            using var group = Guarded(() => reader.RowGroup(index));
            var cells = Array.ConvertAll(columns, column => CellsOf(group, column, settings).GetEnumerator());
            try
            {
                for (var row = 0; row < size; row++)
                    yield return new Row(++number, Array.ConvertAll(cells, Next));
            }
            finally
            {
                Array.ForEach(cells, column => column.Dispose());
            }
        }
    }

    private static ParquetFileReader Open(Stream file)
    {
        try
        {
            using var properties = ReaderProperties.GetDefaultReaderProperties();
            properties.EnableBufferedStream();
            properties.EnablePageChecksumVerification();
            return new ParquetFileReader(new FileView(file), properties);
        }
        catch (DllNotFoundException)
        {
            throw FileLimits.Unreadable("The Parquet reader does not run on this system. Save the table as CSV.");
        }
    }

    /// <summary>Without lists, maps and the fields of structs.</summary>
    private static Column[] FlatColumnsOf(SchemaDescriptor schema)
    {
        List<Column> flat = [];
        for (var index = 0; index < schema.NumColumns; index++)
        {
            var column = schema.Column(index);
            using var path = column.Path;
            if (column.MaxRepetitionLevel == 0 && path.ToDotVector() is [var name])
                flat.Add(new Column(index, name));
        }

        return [.. flat];
    }

    /// <summary>The number of rows in each row group, if the file is within the limits.</summary>
    private static List<long> CheckedRowCountsOf(ParquetFileReader reader)
    {
        List<long> counts = [];
        double bytes = 0;
        for (var index = 0; index < reader.FileMetaData.NumRowGroups; index++)
        {
            using var group = reader.RowGroup(index);
            counts.Add(group.MetaData.NumRows);
            for (var column = 0; column < group.MetaData.NumColumns; column++)
            {
                using var chunk = group.MetaData.GetColumnChunkMetaData(column);
                bytes += Math.Max(0, chunk.TotalUncompressedSize);
            }
        }

        if (counts.Sum(count => (double)count) > FileLimits.MaxRows)
            throw FileLimits.TooManyRows();
        if (bytes > FileLimits.MaxBytes)
        {
            throw FileLimits.Exceeded(
                "The file unpacks to more than 1 GiB. Split it, or leave out the columns that are not needed."
            );
        }

        // Or a damaged count would pass for a shorter file.
        return counts.Exists(count => count < 0) || counts.Sum() != reader.FileMetaData.NumRows
            ? throw new InvalidDataException()
            : counts;
    }

    private static IEnumerable<string> CellsOf(RowGroupReader group, Column column, FileSettings settings)
    {
        if (settings.MayUse(column.Name))
            return Needed(group, column);
        return settings.EveryColumn ? Shown(group, column) : Enumerable.Repeat("", FileLimits.MaxRows);
    }

    private static IEnumerable<string> Needed(RowGroupReader group, Column column)
    {
        var problem =
            $"The column {UserText.Quote(column.Name)} of this Parquet file is damaged or encrypted. Export the file again, without encryption.";
        using var cells = ParquetColumn.Cells(group, column.Index).GetEnumerator();
        Func<bool> moveNext = cells.MoveNext;
        while (FileLimits.Guarded(moveNext, problem))
            yield return cells.Current;
        throw FileLimits.Unreadable(problem);
    }

    /// <summary>A preview shows every column, but one that nobody has asked for must not refuse the file.</summary>
    private static IEnumerable<string> Shown(RowGroupReader group, Column column)
    {
        using var cells = Needed(group, column).GetEnumerator();
        while (TryMoveNext(cells))
            yield return CellText.Shortened(cells.Current);
        while (true)
            yield return "(cannot be read)";
    }

    private static bool TryMoveNext(IEnumerator<string> cells)
    {
        try
        {
            return cells.MoveNext();
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    private static string Next(IEnumerator<string> cells) =>
        cells.MoveNext() ? cells.Current : throw new InvalidOperationException("A column's cells never end.");

    private static T Guarded<T>(Func<T> read) =>
        FileLimits.Guarded(
            read,
            "The file is a damaged or encrypted Parquet file. Export it again, without encryption."
        );

    private sealed record Column(int Index, string Name);
}
