using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using Cutpoint.Core;
using ParquetSharp;

namespace Cutpoint.Platform.Files;

/// <summary>
/// A flat Parquet column as the text that a CSV file would have. It converts the physical values itself, because the
/// library's logical readers refuse enums and wide decimals, and let a time that is out of range wrap around.
/// </summary>
internal static class ParquetColumn
{
    private const int BatchRows = 1024;
    private const int JulianDayOf1970 = 2_440_588;

    /// <summary>A null is an empty cell.</summary>
    public static IEnumerable<string> Cells(RowGroupReader group, int index)
    {
        using var reader = group.Column(index);
        var column = reader.ColumnDescriptor;
        using var type = column.LogicalType;
        var cells = reader switch
        {
            ColumnReader<bool> values => Read(values, Invariant),
            ColumnReader<float> values => Read(values, Invariant),
            ColumnReader<double> values => Read(values, Invariant),
            ColumnReader<int> values => Read(values, OfInteger<int>(type, unsigned: value => (uint)value)),
            ColumnReader<long> values => Read(values, OfInteger<long>(type, unsigned: value => (ulong)value)),
            ColumnReader<Int96> values => Read(values, OfInt96),
            ColumnReader<ByteArray> values => Read(values, value =>
                OfBytes(Copy(value.Pointer, value.Length, column), type)
            ),
            ColumnReader<FixedLenByteArray> values => Read(values, value =>
                OfBytes(Copy(value.Pointer, column.TypeLength, column), type)
            ),
            _ => throw new InvalidDataException(),
        };
        foreach (var cell in cells)
            yield return cell;
    }

    private static IEnumerable<string> Read<T>(ColumnReader<T> reader, Func<T, string> text)
        where T : unmanaged
    {
        var isRequired = reader.ColumnDescriptor.MaxDefinitionLevel == 0;
        var definitionLevels = new short[BatchRows];
        var values = new T[BatchRows];

        // A byte array points into the page, so it is converted before the next batch is read.
        while (reader.ReadBatch(BatchRows, definitionLevels, null, values, out var count) is > 0 and var rows)
        {
            var next = 0;
            for (var row = 0; row < rows; row++)
            {
                var isNull = !isRequired && definitionLevels[row] == 0;
                if (!isNull && next == count)
                    throw new InvalidDataException();
                yield return isNull ? "" : text(values[next++]);
            }
        }
    }

    private static Func<T, string> OfInteger<T>(LogicalType type, Func<T, ulong> unsigned)
        where T : IBinaryInteger<T> =>
        type switch
        {
            IntLogicalType { IsSigned: false } => value => Invariant(unsigned(value)),
            DecimalLogicalType { Scale: var scale } => value => OfDecimal(BigInteger.CreateChecked(value), scale),
            DateLogicalType => value => OfTime(Int128.CreateChecked(value) * TimeSpan.TicksPerDay, isUtc: false),
            TimestampLogicalType { TimeUnit: var unit, IsAdjustedToUtc: var isUtc } => value =>
                OfTime(TicksOf(Int128.CreateChecked(value), unit), isUtc),
            TimeLogicalType { TimeUnit: var unit } => value =>
                Invariant(TimeSpan.FromTicks((long)TicksOf(Int128.CreateChecked(value), unit))),
            _ => Invariant,
        };

    private static string OfBytes(byte[] bytes, LogicalType type) =>
        type switch
        {
            DecimalLogicalType { Scale: var scale } => OfDecimal(new BigInteger(bytes, isBigEndian: true), scale),
            UuidLogicalType => Invariant(new Guid(bytes, bigEndian: true)),
            Float16LogicalType => Invariant(BinaryPrimitives.ReadHalfLittleEndian(bytes)),
            _ when Utf8.IsValid(bytes) => System.Text.Encoding.UTF8.GetString(bytes),

            // Replacement characters would make different ids the same.
            _ => Convert.ToHexStringLower(bytes),
        };

    /// <summary>The time of Spark, Hive and Impala: the nanoseconds of a UTC day, then its Julian number.</summary>
    private static string OfInt96(Int96 value)
    {
        var nanoseconds = ((long)value.B << 32) | (uint)value.A;
        var day = ((Int128)value.C - JulianDayOf1970) * TimeSpan.TicksPerDay;
        return OfTime(day + TicksOf(nanoseconds, TimeUnit.Nanos), isUtc: true);
    }

    private static Int128 TicksOf(Int128 count, TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Millis => count * TimeSpan.TicksPerMillisecond,
            TimeUnit.Micros => count * TimeSpan.TicksPerMicrosecond,
            _ => count / TimeSpan.NanosecondsPerTick,
        };

    /// <summary>One without a zone is written without one, so the machine's own zone never comes into it.</summary>
    private static string OfTime(Int128 ticksSince1970, bool isUtc)
    {
        var ticks = DateTime.UnixEpoch.Ticks + ticksSince1970;
        if (ticks < 0 || ticks > DateTime.MaxValue.Ticks)
            return ticks < 0 ? "-infinity" : "infinity";

        var time = new DateTime((long)ticks, isUtc ? DateTimeKind.Utc : DateTimeKind.Unspecified);
        return time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "O", CultureInfo.InvariantCulture);
    }

    /// <summary>Exact, and without trailing zeros.</summary>
    private static string OfDecimal(BigInteger unscaled, int scale)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(scale, FileLimits.MaxLineCharacters);
        var digits = Invariant(BigInteger.Abs(unscaled)).PadLeft(scale + 1, '0');
        var number = $"{digits[..^scale]}.{digits[^scale..]}".TrimEnd('0').TrimEnd('.');
        return unscaled < 0 ? "-" + number : number;
    }

    private static byte[] Copy(nint source, int length, ColumnDescriptor column)
    {
        if (length > FileLimits.MaxLineCharacters)
            throw FileLimits.Exceeded($"The column {UserText.Quote(column.Name)} has a value of more than 64 KiB.");

        var bytes = new byte[length];
        if (length > 0)
            Marshal.Copy(source, bytes, 0, length);
        return bytes;
    }

    private static string Invariant<T>(T value) => Convert.ToString(value, CultureInfo.InvariantCulture)!;
}
