using Cutpoint.Core.Counting;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning;

/// <summary>
/// A casebook as bytes, from which one is made that goes on exactly as the first would. Tables keep their order,
/// because sums of floating-point numbers depend on it. No other release need read the bytes.
/// </summary>
internal static class CasebookSerializer
{
    public static void Write(BinaryWriter writer, Casebook book)
    {
        var (today, horizon, selective, firstDay) = book.Calendar;
        writer.Write(book.LevelCount);
        writer.Write(today);
        writer.Write(horizon?.Days ?? 0);
        writer.Write(horizon?.Outcome is not null);
        writer.Write(horizon?.Outcome is true);
        writer.Write(selective);
        writer.Write(firstDay);
        WriteCases(writer, book);
        // Left out if it is empty, as it is in most deployments.
        if (!IsEmpty(book.WithoutH!))
            WriteCases(writer, book.WithoutH!);
    }

    /// <summary>The casebook must be the last thing in the stream.</summary>
    public static Casebook Read(BinaryReader reader)
    {
        var levelCount = reader.ReadInt32();
        var today = reader.ReadInt32();
        var (days, assumes, assumed) = (reader.ReadInt32(), reader.ReadBoolean(), reader.ReadBoolean());
        var horizon = days == 0 ? null : new Horizon(days, assumes ? assumed : null);
        var book = new Casebook(
            levelCount,
            new Calendar(today, horizon, Selective: reader.ReadBoolean(), FirstDay: reader.ReadInt32())
        );
        ReadCases(reader, book);
        if (reader.BaseStream.Position < reader.BaseStream.Length)
            ReadCases(reader, book.WithoutH!);
        return book;
    }

    private static bool IsEmpty(Casebook book) =>
        book.Timeline is { ReportDays.Last: 0, Mature.All: [], Young.Days.Count: 0 } && book.MatureCells() is [[]];

    private static void WriteCases(BinaryWriter writer, Casebook book)
    {
        writer.Write(book.Timeline.ReportDays.Last);
        writer.Write(book.Timeline.ReportDays.Second);
        writer.Write(book.Timeline.ReportDays.Third);

        writer.Write(book.Timeline.Mature.All.Count);
        foreach (var bucket in book.Timeline.Mature.All)
            WriteBucket(writer, bucket);

        writer.Write(book.Young.Count);
        foreach (var (day, cases) in book.Young)
            WriteDay(writer, day, cases);

        foreach (var cells in book.MatureCells())
            WriteCells(writer, cells);
    }

    private static void ReadCases(BinaryReader reader, Casebook book)
    {
        book.Timeline.ReportDays = new ReportDays(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());

        for (var left = reader.ReadInt32(); left > 0; left--)
            book.Timeline.Mature.All.Add(ReadBucket(reader));
        for (var left = reader.ReadInt32(); left > 0; left--)
            book.Timeline.Young.Add(reader.ReadInt32(), ReadDay(reader));

        book.Restore([.. Enumerable.Range(0, book.LevelCount).Select(_ => ReadCells(reader))]);
    }

    private static void WriteBucket(BinaryWriter writer, TimeBucket bucket)
    {
        writer.Write(bucket.First);
        writer.Write(bucket.Last);
        writer.Write(bucket.Cases);
        writer.Write(bucket.Unacted);
        WriteTallies(writer, bucket.Outcomes);
        WriteTallies(writer, bucket.Delays);
        WriteTallies(writer, bucket.LateDelays);
        WriteLosses(writer, bucket.Lost);
    }

    private static TimeBucket ReadBucket(BinaryReader reader)
    {
        var bucket = new TimeBucket(reader.ReadInt64())
        {
            Last = reader.ReadInt64(),
            Cases = reader.ReadInt64(),
            Unacted = reader.ReadInt64(),
        };
        ReadTallies(reader, bucket.Outcomes);
        ReadTallies(reader, bucket.Delays);
        ReadTallies(reader, bucket.LateDelays);
        ReadLosses(reader, bucket.Lost);
        return bucket;
    }

    private static void WriteDay(BinaryWriter writer, int day, DayCount cases)
    {
        writer.Write(day);
        writer.Write(cases.Bands.Count);
        foreach (var (band, cohort) in cases.Bands)
        {
            writer.Write7BitEncodedInt(band);
            writer.Write7BitEncodedInt(cohort.Cases);
            writer.Write7BitEncodedInt64(cohort.SumOfB);
            writer.Write7BitEncodedInt(cohort.Pending);
            WriteTally(writer, cohort.Outcomes);
        }

        WriteLosses(writer, cases.Lost);
    }

    private static DayCount ReadDay(BinaryReader reader)
    {
        var cases = new DayCount();
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            cases.Bands[reader.Read7BitEncodedInt()] = new Cohort(
                Cases: reader.Read7BitEncodedInt(),
                SumOfB: reader.Read7BitEncodedInt64(),
                Pending: reader.Read7BitEncodedInt(),
                ReadTally(reader)
            );
        }

        ReadLosses(reader, cases.Lost);
        return cases;
    }

    /// <summary>Each b as its step from the one before, so that most cells take three bytes.</summary>
    private static void WriteCells(BinaryWriter writer, Cell[] cells)
    {
        writer.Write(cells.Length);
        var before = 0;
        foreach (var (b, tally) in cells)
        {
            writer.Write7BitEncodedInt(b - before);
            WriteTally(writer, tally);
            before = b;
        }
    }

    private static Cell[] ReadCells(BinaryReader reader)
    {
        var cells = new Cell[reader.ReadInt32()];
        for (int index = 0, b = 0; index < cells.Length; index++)
        {
            b += reader.Read7BitEncodedInt();
            cells[index] = new Cell(b, ReadTally(reader));
        }

        return cells;
    }

    private static void WriteTallies(BinaryWriter writer, Dictionary<int, Tally> tallies)
    {
        writer.Write(tallies.Count);
        foreach (var (key, tally) in tallies)
        {
            writer.Write7BitEncodedInt(key);
            WriteTally(writer, tally);
        }
    }

    private static void ReadTallies(BinaryReader reader, Dictionary<int, Tally> tallies)
    {
        for (var left = reader.ReadInt32(); left > 0; left--)
            tallies[reader.Read7BitEncodedInt()] = ReadTally(reader);
    }

    private static void WriteLosses(BinaryWriter writer, Losses losses)
    {
        writer.Write(losses.Counts.Count);
        foreach (var (loss, cases) in losses.Counts)
        {
            writer.Write7BitEncodedInt(loss.Band);
            writer.Write7BitEncodedInt(loss.Age);
            writer.Write7BitEncodedInt(cases);
        }
    }

    private static void ReadLosses(BinaryReader reader, Losses losses)
    {
        for (var left = reader.ReadInt32(); left > 0; left--)
            losses.Add(new Loss(reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt()), reader.Read7BitEncodedInt());
    }

    private static void WriteTally(BinaryWriter writer, Tally tally)
    {
        writer.Write7BitEncodedInt(tally.Negatives);
        writer.Write7BitEncodedInt(tally.Positives);
    }

    private static Tally ReadTally(BinaryReader reader) =>
        new(reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt());
}
