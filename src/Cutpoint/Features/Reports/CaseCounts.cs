using System.Runtime.InteropServices;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;

namespace Cutpoint.Features.Reports;

/// <summary>How many cases of each kind a sample has. An assumed outcome is an outcome.</summary>
internal sealed class CaseCounts(Sample sample) : IMeter<CaseCounts>
{
    private readonly Dictionary<int, Sum> byDay = [];
    private long mature;
    private long overdue;
    private long assumed;
    private long blind;
    private long decidedWithH;
    private long asked;
    private long answered;

    public long Cases => sample.Count;

    public long Imported { get; private set; }

    public long WithOutcome { get; private set; }

    public long? OldestPendingAt { get; private set; }

    public BlindShare? Blind => BlindShare.Of(blind, decidedWithH);

    /// <summary>Null if every case needs an h, and has one.</summary>
    public AnswerShare? Answers =>
        sample.Settings.Asking.IsOptional || decidedWithH < sample.Count - Imported
            ? new(sample.Count - Imported, asked, answered)
            : null;

    /// <summary>Null without a horizon.</summary>
    public CaseAges? Ages =>
        sample.Calendar.Horizon is null ? null : new(mature, sample.Count - mature, overdue, assumed);

    public List<MonthView> Months =>
        [
            .. byDay
                .AggregateBy(day => Moment.MonthOf(day.Key), default(Sum), (sum, day) => sum + day.Value)
                .OrderBy(month => month.Key)
                .Select(month => month.Value.ToView(month.Key)),
        ];

    public static CaseCounts For(Sample sample) => new(sample);

    public void Add(in SampledCase counted)
    {
        ref readonly var each = ref counted.Case;
        var awaitsOutcome = sample.Settings.Feedback == FeedbackMode.Full || each.ToDated().Acted;
        Imported += each.Decision is null ? 1 : 0;
        WithOutcome += counted.Y is null ? 0 : 1;
        blind += each.IsBlind ? 1 : 0;
        decidedWithH += each is { Decision: not null, HasH: true } ? 1 : 0;
        asked += each is { Decision: not null, IsUnasked: false } ? 1 : 0;
        answered += each is { Decision: not null, IsUnasked: false, HasH: true } ? 1 : 0;
        mature += counted.IsMature ? 1 : 0;
        overdue += counted is { IsMature: true, IsDue: false } && awaitsOutcome ? 1 : 0;
        assumed += counted.Y != each.Y ? 1 : 0;
        if (counted.Y is null)
            OldestPendingAt = Math.Min(OldestPendingAt ?? long.MaxValue, each.DecidedAt);
        CollectionsMarshal.GetValueRefOrAddDefault(byDay, each.Day, out _) += Sum.Of(counted);
    }

    private readonly record struct Sum(
        long Cases,
        long WithAction,
        long ActedOn,
        double Outcomes,
        double Expected,
        double Observed
    )
    {
        public static Sum operator +(Sum a, Sum b) =>
            new(
                a.Cases + b.Cases,
                a.WithAction + b.WithAction,
                a.ActedOn + b.ActedOn,
                a.Outcomes + b.Outcomes,
                a.Expected + b.Expected,
                a.Observed + b.Observed
            );

        public static Sum Of(in SampledCase each)
        {
            var action = each.Case.Action ?? (each.Case.IsWithheld ? null : each.Case.Decision);
            var weight = each.IsScored ? each.Weight : 0;
            return new(
                Cases: 1,
                action is null ? 0 : 1,
                action is true ? 1 : 0,
                weight,
                weight * each.Case.B,
                weight * each.Scored ?? 0
            );
        }

        public MonthView ToView(DateOnly month) =>
            new(
                month,
                Cases,
                WithAction == 0 ? null : (double)ActedOn / WithAction,
                (long)Math.Round(Outcomes),
                Expected / Millionths.One,
                (long)Math.Round(Observed)
            );
    }
}
