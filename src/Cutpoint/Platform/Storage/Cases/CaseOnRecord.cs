using System.Linq.Expressions;
using Cutpoint.Core;
using Cutpoint.Core.Sampling;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore.Query;

namespace Cutpoint.Platform.Storage;

/// <summary>A case with the texts that it holds as numbers.</summary>
internal readonly record struct CaseOnRecord(Case Case, string? Subject, string? Groups, string? OtherScores)
{
    // A database and its driver spend more on a row's columns than on finding it, so the small ones travel as the digits
    // of two numbers. These are their places.
    private const long Low = 1;
    private const long Middle = 1 << 20;
    private const long High = Middle * Middle;

    /// <summary>Stands for null, and is above any number of millionths.</summary>
    private const int None = (int)Middle - 1;

    // One of those digits holds the level and the flags, which have three values each.
    private const int OfDecision = 1;
    private const int OfAction = 3 * OfDecision;
    private const int OfY = 3 * OfAction;
    private const int OfBlind = 3 * OfY;
    private const int OfUnasked = 3 * OfBlind;
    private const int OfWithheld = 3 * OfUnasked;
    private const int OfDated = 3 * OfWithheld;
    private const int OfLevel = 3 * OfDated;

    private static readonly bool?[] FlagsByDigit = [false, true, null];

    public static Expression<Func<Interaction, CaseOnRecord>> Projection { get; } =
        row => new CaseOnRecord(
            Unpack(
                new Case
                {
                    DecidedAt = row.DecidedAt ?? row.CreatedAt,
                    Model = OrZero(row.Model),
                    Stakes = new Stakes(OrZero(row.Gain), OrZero(row.Loss)),
                    Value = row.Value,

                    // No delay can be had where the decision has no date.
                    OutcomeAt = row.ImportId == null || row.DecidedAt != null || row.Y == null ? row.OutcomeAt : null,
                    Stretch = new Stretch(OrZero(row.Stretch), 0),
                },
                (High * (row.H ?? None)) + (Middle * row.B) + (row.Probability ?? 0),
                (High * (row.Chance ?? None))
                    + (Middle * (row.ShowShare ?? 0))
                    + (
                        (OfLevel * row.Level)
                        + (row.ImportId == null || row.DecidedAt != null ? OfDated : 0)
                        + (row.Withheld ?? false ? OfWithheld : 0)
                        + (row.Unasked ?? false ? OfUnasked : 0)
                        + (row.Blind ?? false ? OfBlind : 0)
                        + (OfY * Sql.Digit(row.Y))
                        + (OfAction * Sql.Digit(row.Action))
                        + Sql.Digit(row.Decision)
                    )
            ),
            row.Subject,
            row.Groups,
            row.Scores
        );

    /// <summary>Leaves other models' scores in the database, since they can be most of a row.</summary>
    public static Expression<Func<Interaction, CaseOnRecord>> WithoutScores { get; } =
        Projection.Update(
            ReplacingExpressionVisitor.Replace(
                ((NewExpression)Projection.Body).Arguments[^1],
                Expression.Constant(null, typeof(string)),
                Projection.Body
            ),
            Projection.Parameters
        );

    public static Func<Interaction, CaseOnRecord> Of { get; } = Projection.Compile();

    public CaseScores Scores => new(Case.Model, Case.B, OtherScores);

    public Case WithoutGroups() => Case with { Subject = SubjectKey.Of(Subject) };

    private static Case Unpack(Case others, long first, long second)
    {
        static int DigitOf(long number, long place) => (int)(number / place % Middle);
        static int? OrNull(int digit) => digit == None ? null : digit;
        var flags = DigitOf(second, Low);
        bool? FlagAt(int place) => FlagsByDigit[flags / place % 3];

        return others with
        {
            H = OrNull(DigitOf(first, High)),
            B = DigitOf(first, Middle),
            Probability = DigitOf(first, Low),
            Chance = OrNull(DigitOf(second, High)),
            Stretch = others.Stretch with { ShowShare = DigitOf(second, Middle) },
            Level = flags / OfLevel,
            IsDated = FlagAt(OfDated) is true,
            IsWithheld = FlagAt(OfWithheld) is true,
            IsUnasked = FlagAt(OfUnasked) is true,
            IsBlind = FlagAt(OfBlind) is true,
            Y = FlagAt(OfY),
            Action = FlagAt(OfAction),
            Decision = FlagAt(OfDecision),
        };
    }

    /// <summary>EF Core leaves this to the service. Most such columns are null, which PostgreSQL sends for far less than a zero.</summary>
    private static T OrZero<T>(T? value)
        where T : struct => value.GetValueOrDefault();
}
