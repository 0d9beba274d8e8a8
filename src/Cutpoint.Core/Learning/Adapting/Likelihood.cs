using System.Runtime.CompilerServices;
using Cutpoint.Core.Learning.Pooling;
using static Cutpoint.Core.Learning.Pooling.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>
/// What some outcomes say of four effects d on the log-odds. Their log-likelihood is taken as
/// constant + score · d − d · information · d / 2.
/// </summary>
internal readonly record struct Likelihood(Matrix4 Information, Vector4D Score, double Constant)
{
    public static Likelihood operator +(in Likelihood a, in Likelihood b) =>
        new(a.Information + b.Information, a.Score + b.Score, a.Constant + b.Constant);

    public static Likelihood operator -(in Likelihood a, in Likelihood b) =>
        new(a.Information - b.Information, a.Score - b.Score, a.Constant - b.Constant);

    /// <summary>With the reading of some more outcomes, whose log-odds are these features times the effects.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Likelihood With(Reading reading, Vector4D features) =>
        new(Information.Plus(features, features * reading.Information), Score + (features * reading.Score), Constant);

    /// <summary>What it says of the effects once one of them has moved by a draw with this variance.</summary>
    /// <param name="direction">1 for the effect that moves, and 0 for the others.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Likelihood Loosened(Vector4D direction, double variance)
    {
        var column = Information * direction;
        var along = new Reading(Dot(Score, direction), Dot(column, direction));
        var lost = variance / (1 + (along.Information * variance));
        return new Likelihood(
            Information.Plus(column, column * -lost),
            Score - (column * (lost * along.Score)),
            Constant + along.EvidenceFor(variance)
        );
    }

    /// <summary>The effects under a standard normal prior, and the log of how likely that makes the outcomes.</summary>
    public Estimated Solve()
    {
        var covariance = (Information + OfDiagonal(Vector4D.One)).Inverse(out var determinant);
        var mean = covariance * Score;
        return new Estimated(mean, covariance, Constant + ((Dot(mean, Score) - PortableMath.Log(determinant)) / 2));
    }
}

internal readonly record struct Estimated(Vector4D Mean, Matrix4 Covariance, double Evidence);
