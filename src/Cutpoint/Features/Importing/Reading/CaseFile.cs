using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Warnings;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>What a backtest needs of a file, beyond what an import does.</summary>
/// <param name="Ids">Every row's id must be sound. Otherwise ids only serve to find repeats.</param>
internal sealed record ReplayNeeds(bool ByDate = false, bool Ids = false);

/// <summary>Reads a file of past cases, for a backtest and an import alike.</summary>
internal sealed class CaseFile
{
    public const string SubjectOption = "subject";

    private readonly FileSettings settings;
    private readonly Levels levels;
    private readonly Horizon? horizon;
    private readonly ReplayNeeds? replay;
    private readonly long now;
    private readonly FileColumn h;
    private readonly FileColumn b;
    private readonly FileColumn? id;
    private readonly FileColumn? action;
    private readonly FileColumn? countedB;
    private readonly FileColumn? decision;
    private readonly FileColumn? shown;
    private readonly FileColumn? subject;
    private readonly FileColumn? p;
    private readonly FileAmounts amounts;
    private readonly FileDates dates;
    private readonly FileFollowUp followUp;
    private readonly GroupColumns groups;
    private readonly RowReader<CaseRow> reader;
    private readonly HashSet<string> answers = [];
    private readonly RowSurvey survey;

    /// <summary>In survival form, the different statuses that are not the event, by their keys.</summary>
    private readonly Dictionary<string, string> censored = [];

    private Finding? undated;
    private (bool Y, int LastDay)? placeholder;

    /// <param name="values">Numbers the groups of its cases.</param>
    /// <param name="replay">Null for an import.</param>
    public CaseFile(
        Stream file,
        FileSettings given,
        Levels levels,
        LearnerSettings learning,
        GroupTable values,
        long now,
        ReplayNeeds? replay = null
    )
    {
        settings = given with
        {
            IsSelective = learning.Feedback == FeedbackMode.Selective,
            MayLackOutcomes = replay is null,
            IsHOptional = learning.Asking.IsOptional,
        };
        (this.levels, horizon, this.replay, this.now) = (levels, learning.Horizon, replay, now);
        Table = Table.Open(file, settings, "h", "b", "y");
        h = Table.Confidences();
        countedB = Table.OfExport(FileSettings.CountedB);
        b =
            countedB is not null && settings.ColumnFor("b") is null
                ? countedB with
                {
                    Option = "b",
                }
                : Table.Required("b");
        reader = new RowReader<CaseRow>(Table, settings, Parse);

        // A join leaves several columns of that name, and nothing says which is the case's.
        var isInDoubt = Table.ColumnNames.Count(name => name.Equals("id", StringComparison.OrdinalIgnoreCase)) > 1;
        id = isInDoubt && replay is { Ids: false } && settings.ColumnFor("id") is null ? null : Table.Optional("id");

        var actionName = settings.ColumnFor("action") ?? "action";
        var hasOneAction = Table.ColumnNames.Count(name => Table.LookAlike(name, actionName)) == 1;
        action = NeedsActions || hasOneAction ? Table.Optional("action") : null;
        decision = settings.IsSelective ? Table.OfExport("decision") : null;
        shown = settings.IsSelective ? Table.OfExport("shown") : null;
        subject = Table.NamedOrOfExport(SubjectOption);
        amounts = new FileAmounts(Table, settings, withStakes: true);
        groups = new GroupColumns(Table, settings, values);
        if (replay is not null)
        {
            (p, Human, Assisted) = (
                Table.Optional("p"),
                Table.Optional("human_initial"),
                Table.Optional("human_final")
            );
        }

        var needsDates = horizon is not null || learning.LearnFrom is not null || replay is { ByDate: true };
        dates = new FileDates(Table, settings with { NeedsDates = needsDates }, now);
        followUp = new FileFollowUp(dates, settings, horizon, now);

        int?[] read = [h.Index, b.Index, id?.Index, Table.Outcomes().Index];
        survey = new RowSurvey(
            [.. Table.Columns().Where(column => !read.Contains(column.Index))],
            h,
            b,
            hasSubjects: subject is not null,
            settings
        );
    }

    public Table Table { get; }

    public FileColumn? Human { get; }

    public FileColumn? Assisted { get; }

    public bool HasIds => id is not null;

    public bool HasGroups => groups.Any;

    public bool IsSelective => settings.IsSelective;

    /// <summary>The first day of a last stretch that lacks its open cases; null if there is none.</summary>
    public int? TruncatedFrom { get; private set; }

    public IEnumerable<string> Notes =>
        [.. Table.Notes, .. dates.Notes, .. followUp.Notes, .. PlaceholderNotes(), .. ModelNotes()];

    /// <summary>Where an action cannot decide whether there is an outcome, a backtest reads it only for its warnings.</summary>
    private bool NeedsActions => replay is null || IsSelective || settings.Unacted == UnactedOutcome.Pending;

    /// <summary>About the rows that have been read.</summary>
    /// <param name="areIdsSubjects">Rows that share an id are taken as one subject.</param>
    public IEnumerable<Finding> Warnings(bool areIdsSubjects = false) =>
        new[]
        {
            answers.Count <= NoAnswer.MaxValues ? NoAnswer.Warning(answers, settings) : null,
            undated,
            OfCensored(),
        }
            .OfType<Finding>()
            .Concat(survey.Warnings(areIdsSubjects));

    /// <summary>Each call reads the file again.</summary>
    public IEnumerable<CaseRow> Rows(RowTally tally) =>
        from row in reader.Read(tally)
        let mended = WithoutPlaceholder(row.Case)
        select mended == row.Case ? row : row with { Case = mended, OutcomeAt = When.At(mended.OutcomeAt!.Value) };

    /// <summary>
    /// Takes the cases of its first reading, and learns from all of them what the end of the file lacks. Returns those
    /// that are a fair sample.
    /// </summary>
    public IEnumerable<Case> Survey(CaseSpool cases)
    {
        var open = new OpenCases(horizon);
        foreach (var each in cases.Where(each => each.Y is not null || each.Action is not false || !IsSelective))
            open.Add(each.ToDated());
        TruncatedFrom = open.TruncatedFrom(settings.AsOf?.Day);
        placeholder = settings.Event is null ? open.Placeholder(settings.AsOf?.Day) : null;
        undated = placeholder is null && settings.Event is null ? OpenCases.Undated(cases) : null;
        return cases.Where(each => !IsTruncated(each)).Select(WithoutPlaceholder);
    }

    public bool IsTruncated(in Case each) => each.Day >= TruncatedFrom;

    /// <summary>As in survival form, the outcome comes at the horizon, and a case that had not reached it is censored.</summary>
    private Case WithoutPlaceholder(Case each)
    {
        if (placeholder is not var (y, lastDay) || each.Y != y || each.OutcomeAt is not null)
            return each;

        return each.Day > lastDay - horizon!.Days
            ? each with
            {
                Y = null,
                P = null,
                Value = null,
                OutcomeAt = Math.Max(each.DecidedAt, Moment.StartOf(lastDay)),
            }
            : each with
            {
                OutcomeAt = each.DecidedAt + (horizon.Days * TimeSpan.MicrosecondsPerDay),
            };
    }

    private Finding? OfCensored() =>
        censored.Count < 2
            ? null
            : new Finding(
                RowChecks.CompetingCode,
                $"The statuses {UserText.QuoteAll(censored.Values.Order(StringComparer.Ordinal))} are all taken as lost to follow-up. "
                    + "Does one of them rule the event out, as another death or a prepayment does? Then the risk is overstated.",
                $"Name such statuses with {settings.FormatOption(FileFollowUp.CompetingOption, "VALUES")}. If there is none, say so with {settings.FormatOption(FileFollowUp.CompetingOption, "\"\"")}."
            );

    private string[] ModelNotes() =>
        countedB is null
            ? []
            :
            [
                $"This export has the scores of several models. Its column {countedB.Name} has them on the newest one's scale, converted where need be, and {(b.Index == countedB.Index ? "is" : "is not")} read as b.",
            ];

    private IEnumerable<string> PlaceholderNotes()
    {
        if (placeholder is not var (y, lastDay))
            yield break;

        yield return $"In the last {horizon!.Days:N0} days of the file, the outcome {(y ? 1 : 0)} has no date although it cannot be known yet. "
            + $"Those cases are taken as still open on {DateOnly.FromDayNumber(lastDay):O}, as with {settings.FormatOption(FileFollowUp.EventOption, y ? "0" : "1")}. "
            + $"If the file was exported later, give that day with {settings.FormatOption(FileFollowUp.AsOfOption, "DATE")}.";
    }

    private CaseRow Parse(CellReader cells, Row row)
    {
        var (level, probability) = cells.Confidence(row, h, levels);
        if (level != Levels.WithoutH && answers.Count <= NoAnswer.MaxValues)
            answers.Add(h.In(row));
        var caseId =
            id is null ? ""
            : replay is { Ids: false } ? IdCell.Peek(row, id) ?? ""
            : IdCell.Read(row, id);
        var confidence = Millionths.FromProbability(cells.Probability(row, b), "b");
        var stated = cells.Outcome(row);

        // Or a refused case would be taken for one that still waits for its outcome.
        var wasRefused = stated is null && (decision?.In(row) == "0" || shown?.In(row) == "0");
        var acted = ActionIn(cells, row) ?? (wasRefused ? false : null);

        var (decidedAt, statedAt) = dates.Read(row, hasOutcome: stated is not null);
        var isFollowed = !cells.Unacted.Has(row) && !(IsSelective && acted is false);
        var (outcome, at) = followUp.Resolve(
            row.Number,
            stated,
            statedAt,
            decidedAt,
            isFollowed,
            cells.Coding.IsCompeting(row)
        );
        if (settings is { Event: not null, Competing: null } && stated == !settings.Event && isFollowed)
            censored.TryAdd(OutcomeCoding.KeyOf(cells.Coding.Column.In(row)), cells.Coding.Column.In(row).Trim());
        if (replay is { ByDate: true } && horizon is null && outcome is not null && at is null)
            throw Undated(row);

        var name = subject is null || CellText.IsMissing(subject.In(row).Trim()) ? null : IdCell.Read(row, subject);
        var read = new Case
        {
            DecidedAt = decidedAt ?? now,
            IsDated = decidedAt is not null,
            Level = level,
            H = probability,
            B = confidence,
            Stakes = amounts.StakesIn(row),
            Y = outcome,

            // What a case has brought so far, or after its horizon, is not what its outcome brought.
            Value = outcome is not null && outcome == stated ? amounts.ValueIn(row) : null,
            OutcomeAt = new RowDates(decidedAt, at).OutcomeTime,
            Action = acted,
            Subject = SubjectKey.Of(name),
            P = p is not null && stated is not null && outcome is not null ? cells.Probability(row, p) : null,
            Human = cells.Decision(row, Human),
            Assisted = cells.Decision(row, Assisted),
            Groups = groups.Read(row),
        };
        survey.Add(row, read);
        return new CaseRow(row.Number, caseId, read, name, at);
    }

    private bool? ActionIn(CellReader cells, Row row) =>
        NeedsActions || action is null ? cells.Decision(row, action) : CellText.Bit(action.In(row).Trim());

    private InvalidInputException Undated(Row row) =>
        ErrorCode.InvalidFile.At(
            FileDates.Outcome,
            $"Row {row.Number} has an outcome, but not the date on which it became known. "
                + $"Name that column with {settings.FormatOption(FileDates.Outcome, "NAME")}, "
                + $"or have such outcomes come at a horizon with {settings.FormatOption("horizon-days", "DAYS")}.",
            "a date beside each outcome, or a horizon"
        );
}
