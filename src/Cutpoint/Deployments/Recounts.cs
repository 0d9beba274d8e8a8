using Cutpoint.Core.Timing;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Deployments;

/// <summary>
/// Takes censuses for the log, which must be locked. Decisions are not in the log, so this is how it learns of them.
/// </summary>
internal static class Recounts
{
    /// <summary>Every case, for new rules of counting or an earlier day.</summary>
    public static Task<CensusDetail> OfAllAsync(Transaction transaction, long deploymentId, Calendar calendar) =>
        TakeAsync(transaction, deploymentId, calendar, [DaySpan.All], isRecount: true);

    /// <summary>The cases that count otherwise on the calendar's day than on an earlier one.</summary>
    public static Task<CensusDetail> SinceAsync(
        Transaction transaction,
        long deploymentId,
        Calendar calendar,
        int earlier
    ) => TakeAsync(transaction, deploymentId, calendar, calendar.ChangedSince(earlier), isRecount: false);

    /// <summary>Stores the lineage, and gives the entry that says so. The deployment must have caught up with the log.</summary>
    public static async Task<string> RescoreAsync(
        Transaction transaction,
        Deployment deployment,
        Lineage lineage,
        ScoresDetail detail
    )
    {
        await lineage.WriteAsync(transaction, deployment.Id);
        var isInUse = lineage.Models.Any(model => model.Name == detail.Model);
        var census = isInUse ? await OfAllAsync(transaction, deployment.Id, deployment.Current.Calendar) : null;
        return (detail with { Census = census }).ToJson();
    }

    private static async Task<CensusDetail> TakeAsync(
        Transaction transaction,
        long deploymentId,
        Calendar calendar,
        IEnumerable<DaySpan> spans,
        bool isRecount
    )
    {
        if (calendar.Horizon is null)
            await DayStore.OpenAllAsync(transaction, deploymentId);
        else
            await DayStore.SettleAsync(transaction, deploymentId, calendar.Today);

        var census = new Census(calendar);
        foreach (var span in spans)
            await DayStore.CountAsync(transaction, deploymentId, span, census);
        return CensusDetail.Of(census, isRecount);
    }
}
