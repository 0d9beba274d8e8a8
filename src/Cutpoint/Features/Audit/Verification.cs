using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.Decisions;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Audit;

/// <summary>
/// Checks one deployment: every decision against the policy that its log gives, and the stored outcomes against the
/// log's counts.
/// </summary>
internal sealed class Verification(
    DeploymentRow deployment,
    LogStore logs,
    VerificationStore audit,
    Action<string> mismatch
)
{
    private const int EntriesPerRead = 20_000;

    private readonly LogProjection projection = new(deployment.Id);
    private readonly Queue<LogChange> readAhead = new();
    private readonly List<(long Version, LearnerSettings Settings)> settingsSince = [];

    private Lineage? lineage;

    /// <summary>Returns how many decisions it recomputed.</summary>
    public async Task<long> RunAsync()
    {
        long decisions = 0;
        long newest = 0;
        Census? stored = null;
        try
        {
            await AdvanceAsync(0);
            await foreach (var (row, entry, logVersion, models) in audit.ReadAsync(deployment.Id))
            {
                newest = logVersion;
                lineage ??= Lineage.FromJson(models);
                stored ??= new Census(await LookAheadAsync(newest));
                if (row is null)
                    continue;

                decisions += row.ImportId is null ? 1 : 0;
                foreach (var problem in await CheckAsync(row, entry, newest, stored))
                    mismatch($"{UserText.Quote(row.Id)}: {problem}");
            }

            await AdvanceAsync(newest);
            foreach (var difference in CountDifferences.Between(stored ?? new Census(Calendar.Timeless), projection))
                mismatch(difference);
        }
        catch (InvalidDataException damaged)
        {
            mismatch(damaged.Message);
        }

        return decisions;
    }

    private static IEnumerable<string> Differences(params (string Name, object? Stored, object? Expected)[] fields) =>
        fields
            .Where(field => !Equals(field.Stored, field.Expected))
            .Select(field =>
                $"{field.Name} is stored as {Show(field.Stored)}, but the log gives {Show(field.Expected)}"
            );

    private static IEnumerable<string> OutcomeDifferences(Interaction row, LogEntry? entry)
    {
        if (entry is not null)
        {
            return Differences(
                    ("id", row.Id, entry.InteractionId),
                    ("level", row.Level, entry.Level),
                    ("b", row.B, entry.B),
                    ("y", row.Y, entry.Y),
                    ("action", row.Action, entry.Action),
                    ("value in millionths", row.Value, entry.Value)
                )
                .Concat(entry.Acting is null ? [] : DateDifferences(row, entry));
        }

        // An imported outcome has no entry of its own until it is corrected; the counts check it.
        return row.ImportId is null
            ? Differences(("y", row.Y, null), ("action", row.Action, null), ("value in millionths", row.Value, null))
            : [];
    }

    /// <summary>Entries of 1.0.0 have no dates to compare.</summary>
    private static IEnumerable<string> DateDifferences(Interaction row, LogEntry entry) =>
        Differences(
            ("the time of the decision", row.DecidedAt ?? row.CreatedAt, entry.DecidedAt),
            ("the time of the outcome", row.OutcomeAt, entry.OutcomeAt)
        );

    private static string Show(object? value) =>
        value switch
        {
            null => "nothing",
            bool bit => bit ? "1" : "0",
            string text => UserText.Quote(text),
            _ => $"{value}",
        };

    private async Task<IEnumerable<string>> CheckAsync(Interaction row, LogEntry? entry, long newest, Census stored)
    {
        var levels = projection.Settings.Levels;
        if (
            row.Level < 0
            || (row.Level >= levels.Count && row is not { Level: Levels.WithoutH, H: null })
            || row.B is < 0 or > Millionths.One
            || row.H is < 0 or > Millionths.One
        )
        {
            return ["its h, level or b is out of range"];
        }

        if ((row.Gain, row.Loss) is not ((null, null) or (> 0, > 0)))
            return ["its stakes are out of range"];

        stored.Add(row.ToDated() with { B = lineage!.CountedB(row.AllScores()) });

        var problems = OutcomeDifferences(row, entry);
        if (row.H is { } h && levels.Edges.Count > 0)
            problems = problems.Concat(Differences(("level", row.Level, levels.OfNumber(Millionths.ToDouble(h)))));
        if (row.ImportId is not null)
            return problems.Concat(Differences(("decision", row.Decision, null)));
        if (row.PolicyVersion is not { } version || version < 0 || version > newest)
            return problems.Append("it names no policy version that the log has");

        await AdvanceAsync(version);
        var (learner, level) = projection.Learner.Holding(row.Level);
        var rules = learner.AtAnyStakes;
        if (row.LimitedAtVersion is { } limitedAt)
            rules = rules.LimitedBy(SettingsAt(limitedAt));

        var rule = rules.RuleFor(level, learner.RuleFor(level), row.Stakes());

        // Earlier releases stored none.
        var chance = row.Chance is null ? null : rules.ChanceOf(level, row.B);
        var kind = projection.Settings.Learning.Kind;
        var stretch = projection.Settings.Learning.Stretch;
        var isShown =
            row.Erased is true && stretch.IsRandomised
                ? row.Withheld is not true
                : Answer.IsShown(stretch, deployment.Secret, row.Id, row.Subject);
        var answer =
            row.Erased is true && isShown
                ? Answer.AsDrawn(rule, row.B, row.Exploratory)
                : Answer.Of(rule, row.B, deployment.Secret, row.Id, isShown);
        return problems.Concat(
            Differences(
                ("decision", row.Decision, answer.Decision),
                ("threshold in millionths", row.Threshold, rule.Threshold),
                ("exploratory", row.Exploratory, answer.Exploratory),
                ("the number of its model", row.Model ?? 0, projection.Settings.Model),
                ("shown", row.Withheld is not true, isShown),
                ("stretch", row.Stretch, stretch.IsRandomised ? stretch.Number : null),
                ("share shown in millionths", row.ShowShare, stretch.IsRandomised ? stretch.ShowShare : null),
                ("probability in millionths", row.Probability, answer.Probability),
                ("chance in millionths", row.Chance, chance),
                ("outcomes", row.Outcomes, learner.OutcomesFor(level)),
                ("learner", row.Learner, kind.Name),
                ("learner revision", row.LearnerRevision, kind.Revision)
            )
        );
    }

    private LearnerSettings SettingsAt(long version) =>
        settingsSince.LastOrDefault(each => each.Version <= version, settingsSince[0]).Settings;

    private async Task AdvanceAsync(long version)
    {
        while (projection.Version < version)
        {
            if (readAhead.Count == 0)
            {
                await logs.ReadAsync(
                    projection.Head,
                    projection.Version + EntriesPerRead,
                    ConnectionPool.Shared,
                    readAhead.Enqueue
                );
            }
            projection.Apply(readAhead.TryDequeue(out var change) ? change : throw projection.Missing());
        }
    }

    /// <summary>
    /// How the rows count, and which later settings held a pinned rule back, is known only from further on in the log.
    /// </summary>
    private async Task<Calendar> LookAheadAsync(long version)
    {
        var ahead = new LogProjection(deployment.Id);
        await logs.ReadAsync(ahead.Head, version, ConnectionPool.Shared, change =>
        {
            ahead.Apply(change);
            if (change.Kind is EntryKind.Settings or EntryKind.Pin)
                settingsSince.Add((change.Version, ahead.Settings.ExplorationLimits));
        });
        return ahead.Casebook.Calendar;
    }
}
