using System.Buffers.Text;
using System.Globalization;
using System.Text;
using Cutpoint.Core;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Interactions;

/// <summary>
/// An import that was still hidden when the last page was read. Its rows have the time of its start, which the pages
/// may have passed.
/// </summary>
/// <param name="LastId">How far its rows have been given; empty before the first.</param>
internal sealed record OwedImport(long Id, long StartedAt, string LastId);

/// <summary>Where the next page of interactions starts.</summary>
internal sealed record Cursor(Position After, OwedImport? Owed)
{
    public static Cursor Parse(string text) =>
        text.Split('.') switch
        {
            [var after] => new Cursor(PositionIn(after), Owed: null),
            [var after, var importId, var owed] => new Cursor(
                PositionIn(after),
                OwedAt(NumberIn(importId), PositionIn(owed))
            ),
            _ => throw Invalid(),
        };

    public override string ToString() =>
        Owed is null ? Encode(After) : $"{Encode(After)}.{Owed.Id}.{Encode(new Position(Owed.StartedAt, Owed.LastId))}";

    private static OwedImport OwedAt(long importId, Position last) =>
        new(importId, StartedAt: last.CreatedAt, LastId: last.Id);

    private static string Encode(Position position) =>
        Base64Url.EncodeToString(Encoding.UTF8.GetBytes($"{position.CreatedAt} {position.Id}"));

    private static Position PositionIn(string encoded)
    {
        var text = Base64Url.IsValid(encoded) ? Encoding.UTF8.GetString(Base64Url.DecodeFromChars(encoded)) : "";
        if (text.Contains('\0') || text.Split(' ', 2) is not [var time, var id])
            throw Invalid();
        return new Position(NumberIn(time), id);
    }

    private static long NumberIn(string text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : throw Invalid();

    private static InvalidInputException Invalid() =>
        new("cursor", "The cursor is not one that this route gave out.", "the nextCursor of the page before");
}
