using System.Linq.Expressions;
using Cutpoint.Core;
using Cutpoint.Core.Sampling;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <summary>A case with the texts that it holds as numbers.</summary>
internal readonly record struct CaseOnRecord(Case Case, string? Subject, string? Groups, string? OtherScores)
{
    // A database and its driver spend more on a row's columns than on finding it, so the small ones travel as the digits
    // of two numbers. These are their places.
    private const long OfProbability = 1;
    private const long OfB = 1 << 20;
    private const long OfH = OfB * OfB;
    private const int NoH = (int)OfB - 1;

    private const int OfDecision = 1;
    private const int OfAction = 10;
    private const int OfY = 100;
    private const int OfBlind = 1_000;
    private const int OfUnasked = 10_000;
    private const int OfWithheld = 100_000;
    private const int OfDated = 1_000_000;
    private const int OfLevel = 10_000_000;

    private static readonly bool?[] FlagsByDigit = [false, true, null];

    public static Expression<Func<Interaction, CaseOnRecord>> Projection { get; } =
        row => new CaseOnRecord(
            Unpack(
                new Case
                {
                    DecidedAt = row.DecidedAt ?? row.CreatedAt,
                    Model = OrZero(row.Model),
                    Stakes = new Stakes(OrZero(row.Gain), OrZero(row.Loss)),
                    Chance = row.Chance,
                    Value = row.Value,

                    // No delay can be had where the decision has no date.
                    OutcomeAt = row.ImportId == null || row.DecidedAt != null || row.Y == null ? row.OutcomeAt : null,
                    Stretch = new Stretch(OrZero(row.Stretch), OrZero(row.ShowShare)),
                },
                (OfH * (row.H ?? NoH)) + (OfB * row.B) + (row.Probability ?? 0),
                (OfLevel * row.Level)
                    + (row.ImportId == null || row.DecidedAt != null ? OfDated : 0)
                    + (row.Withheld ?? false ? OfWithheld : 0)
                    + (row.Unasked ?? false ? OfUnasked : 0)
                    + (row.Blind ?? false ? OfBlind : 0)
                    + (OfY * Sql.Digit(row.Y))
                    + (OfAction * Sql.Digit(row.Action))
                    + Sql.Digit(row.Decision)
            ),
            row.Subject,
            row.Groups,
            row.Scores
        );

    public static Func<Interaction, CaseOnRecord> Of { get; } = Projection.Compile();

    public CaseScores Scores => new(Case.Model, Case.B, OtherScores);

    public Case WithoutGroups() => Case with { Subject = SubjectKey.Of(Subject) };

    private static Case Unpack(Case others, long probabilities, int flags)
    {
        int ProbabilityAt(long place) => (int)(probabilities / place % OfB);
        bool? FlagAt(int place) => FlagsByDigit[flags / place % 10];

        return others with
        {
            H = ProbabilityAt(OfH) == NoH ? null : ProbabilityAt(OfH),
            B = ProbabilityAt(OfB),
            Probability = ProbabilityAt(OfProbability),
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
