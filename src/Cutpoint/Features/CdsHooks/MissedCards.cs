using System.Collections.Concurrent;
using Cutpoint.Deployments;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;
using Serilog;

namespace Cutpoint.Features.CdsHooks;

/// <summary>How often calls got no card for one reason, under the present settings.</summary>
/// <param name="Example">Of the last such call, without a patient's data.</param>
public sealed record MissedCardView(string Reason, long Calls, DateTime LastAt, string Example);

public sealed record MissedCardList(IReadOnlyList<MissedCardView> Items);

/// <summary>Counts and logs why there was no card, since a record system shows only an empty list.</summary>
internal sealed class MissedCards(MissedCardStore store, TimeProvider clock)
{
    private readonly ConcurrentDictionary<(long Deployment, string Reason), long> logged = [];

    public async Task<MissedCardList> ListAsync(Deployment deployment)
    {
        var rows = await store.ListAsync(deployment.Id, $"{deployment.Current.CdsHooks}");
        return new(
            rows.ConvertAll(row => new MissedCardView(row.Reason, row.Calls, Timestamp.ToUtc(row.LastAt), row.Example))
        );
    }

    public Task ClearAsync(Deployment deployment) => store.ClearAsync(deployment.Id);

    public async Task AddAsync(Deployment deployment, NoCardException missed)
    {
        // Most patients may have no score, so the log gets the 1st, the 2nd, the 4th and so on.
        var count = logged.AddOrUpdate((deployment.Id, missed.Reason), 1, (_, before) => before + 1);
        if (long.IsPow2(count))
        {
            Log.Information(
                "{Deployment} has given no card {Count} time(s) for the reason {Reason}: {Example}",
                deployment.Name,
                count,
                missed.Reason,
                missed.Message
            );
        }

        try
        {
            await store.AddAsync(
                new MissedCard
                {
                    DeploymentId = deployment.Id,
                    Reason = missed.Reason,
                    Settings = $"{deployment.Current.CdsHooks}",
                    Calls = 1,
                    LastAt = Timestamp.Of(clock),
                    Example = missed.Message,
                }
            );
        }
        catch (Exception error) when (DatabaseFailure.IsOutage(error))
        {
            // The answer is the same without the count.
        }
    }
}
