using System.Security.Cryptography;
using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Uploads;

internal enum UploadPurpose
{
    Backtest,
    History,
    Outcomes,
    Scores,
}

/// <summary>How long a backtest is kept after it was last run.</summary>
internal sealed record BacktestLifetime(TimeSpan Time);

/// <summary>
/// Files that wait for a backtest or an import. They hold case data, so each is its uploader's alone, and expires.
/// Once its uploader can no longer call, it passes to the admins of all deployments.
/// </summary>
internal sealed class UploadManager(UploadStore store, KeyStore keys, BacktestLifetime lifetime)
{
    private const int MaxPerOwner = 20;

    /// <summary>More than a column of ages or percentages has.</summary>
    private const int ManyValues = 150;

    private static readonly TimeSpan LifetimeBeforeImport = TimeSpan.FromDays(1);

    public long BacktestExpiry => store.Now + (long)lifetime.Time.TotalMicroseconds;

    public static FilePreview PreviewOf(UploadRow upload) => JsonSerializer.Deserialize<FilePreview>(upload.Preview)!;

    /// <summary>Returns its id.</summary>
    public async Task<string> AddAsync(
        SourceFile file,
        FileSettings settings,
        UploadPurpose purpose,
        Caller caller,
        CancellationToken cancellation
    )
    {
        string[] wanted = purpose switch
        {
            UploadPurpose.Outcomes => ["id", "y"],
            UploadPurpose.Scores => ["id", "b"],
            _ => ["h", "b", "y"],
        };
        var preview = await DedicatedThread.RunAsync(() => FilePreview.Of(file.Content, settings, wanted));
        var isBacktest = purpose == UploadPurpose.Backtest;
        if (isBacktest)
            await DedicatedThread.RunAsync(() => BacktestLimit.Check(file.Content, settings));
        await MakeRoomAsync(isBacktest, caller);

        var upload = new UploadRow
        {
            Id = RandomNumberGenerator.GetHexString(24, lowercase: true),
            Owner = caller.Name,
            IsBacktest = isBacktest,
            FileName = file.Name,
            Sha256 = file.Sha256,
            Sheet = settings.Sheet,
            Preview = JsonSerializer.Serialize(preview),
            CreatedAt = store.Now,
            ExpiresAt = isBacktest ? BacktestExpiry : store.Now + (long)LifetimeBeforeImport.TotalMicroseconds,
        };
        await store.AddAsync(upload, file.Content, cancellation);
        return upload.Id;
    }

    public async Task<UploadRow> GetAsync(string id, Caller caller)
    {
        var upload = id.All(char.IsAsciiHexDigit) ? await store.FindAsync(id) : null;
        return upload is not null && (await OwnersForAsync(caller)).Contains(upload.Owner) ? upload : throw Gone();
    }

    public async Task<List<UploadRow>> BacktestsAsync(Caller caller) =>
        (await store.ListAsync(await OwnersForAsync(caller))).FindAll(upload => upload.IsBacktest);

    public async Task<SourceFile> OpenAsync(UploadRow upload, CancellationToken cancellation)
    {
        var file = new SourceFile(FileLimits.CreateTemporary(), upload.FileName, upload.Sha256);
        try
        {
            return await store.CopyAsync(upload.Id, file.Content, cancellation) ? file : throw Gone();
        }
        catch
        {
            await file.DisposeAsync();
            throw;
        }
    }

    public async Task RemoveAsync(string id, Caller caller)
    {
        await store.ExpireAsync((await GetAsync(id, caller)).Id);
        await store.PurgeAsync(CancellationToken.None);
    }

    /// <summary>Deletes every upload that has one of these texts in a cell, with its backtest. A file cannot be erased in part.</summary>
    public async Task RemoveNamingAsync(IReadOnlySet<string> texts, CancellationToken cancellation)
    {
        foreach (var id in await store.IdsAsync())
        {
            if (await store.FindAsync(id) is not { } upload)
                continue;
            await using var content = FileLimits.CreateTemporary();
            if (
                await store.CopyAsync(id, content, cancellation)
                && await DedicatedThread.RunAsync(() => HasAny(content, upload.Sheet, texts))
            )
            {
                await store.ExpireAsync(id);
            }
        }
        await store.PurgeAsync(cancellation);
    }

    /// <summary>A short number counts only in a column that could hold ids, and not as an outcome or an age. A file that cannot be read to its end may have them.</summary>
    private static bool HasAny(Stream file, string? sheet, IReadOnlySet<string> texts)
    {
        try
        {
            var rows = Table
                .Open(
                    file,
                    new FileSettings
                    {
                        Sheet = sheet,
                        RowNames = false,
                        FormatOption = (option, _) => option,
                    },
                    "y"
                )
                .Rows();
            Dictionary<int, HashSet<string>> values = [];
            HashSet<int> withShortNumber = [];
            var count = 0;
            foreach (var row in rows)
            {
                count++;
                foreach (var (index, cell) in row.Cells.Select(SpreadsheetText.Unprotect).Index())
                {
                    if (texts.Contains(cell) && (cell.Length > 3 || !cell.All(char.IsAsciiDigit)))
                        return true;
                    if (texts.Contains(cell))
                        withShortNumber.Add(index);
                    values.TryAdd(index, []);
                    if (values[index].Count < ManyValues)
                        values[index].Add(cell);
                }
            }
            return withShortNumber.Any(index => values[index].Count >= Math.Min(ManyValues, count / 2));
        }
        catch (InvalidInputException)
        {
            return true;
        }
    }

    private static RefusedException Gone() =>
        new(ErrorCode.UnknownBacktest, "There is no such upload of yours. It may have expired or been deleted.");

    /// <summary>Those whose uploads the caller may use.</summary>
    private async Task<List<string>> OwnersForAsync(Caller caller)
    {
        if (!caller.HasAny(Roles.Admin) || caller.Deployments is not null)
            return [caller.Name];

        var revoked = (await keys.ListAsync()).Where(key => key.RevokedAt is not null);
        return [caller.Name, Caller.Local.Name, .. revoked.Select(key => Keys.HolderOf(key).Name)];
    }

    /// <summary>A file that was never imported has no list to be deleted from, so the oldest goes.</summary>
    private async Task MakeRoomAsync(bool isBacktest, Caller caller)
    {
        var alike = (await store.ListAsync([caller.Name])).FindAll(upload => upload.IsBacktest == isBacktest);
        if (isBacktest && alike.Count >= MaxPerOwner)
        {
            throw new RefusedException(
                ErrorCode.TooManyUploads,
                $"You have {MaxPerOwner} backtests, which is the limit. Delete one first."
            );
        }
        foreach (var oldest in alike.Skip(MaxPerOwner - 1))
            await store.ExpireAsync(oldest.Id);
    }
}
