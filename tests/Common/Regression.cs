using Cutpoint.Core;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Replaying;
using MathNet.Numerics.LinearAlgebra;

namespace Cutpoint.Testing;

/// <summary>
/// What a data scientist would fit in place of Cutpoint: a logistic regression on the log-odds of h and b. A standard
/// normal prior starts it at the model, and it is refitted whenever the outcomes have grown by 2%.
/// </summary>
internal static class Regression
{
    /// <summary>Keeps a confidence of 0 or 1 at finite log-odds.</summary>
    private const double Padding = 0.0005;

    /// <summary>Each case is decided before its outcome is learned.</summary>
    public static bool[] Decisions(IReadOnlyList<PastCase> cases, Utility utility)
    {
        double[][] features = [.. cases.Select(past => new[] { 1, LogOdds(past.H.Value), LogOdds(past.B) })];
        var start = Vector<double>.Build.Dense([0, 0, 1]);
        var weights = start;
        var decisions = new bool[cases.Count];
        for (int seen = 0, fitted = 0; seen < cases.Count; seen++)
        {
            if (seen > 1.02 * fitted)
            {
                fitted = seen;
                for (var step = 0; step < 3; step++)
                    weights += NewtonStep(weights, start, features, cases, seen);
            }

            var breakEven = utility.BreakEvenAt(cases[seen].Stakes);
            decisions[seen] = Chance(weights, features[seen]) > Millionths.ToDouble(breakEven);
        }

        return decisions;
    }

    /// <summary>The total expected utility above that of following the model.</summary>
    public static double GainOf(bool[] decisions, IEnumerable<PastCase> cases, Utility utility) =>
        cases
            .Zip(decisions, (past, acts) =>
                GainMeter.SignOf(acts, past.B > utility.BreakEvenAt(past.Stakes))
                * Payoffs.Of(past.Stakes.Or(utility)).WorthOfActing(past.P)
            )
            .Sum();

    private static double LogOdds(int millionths) =>
        Math.Log((Millionths.ToDouble(millionths) + Padding) / (1 + Padding - Millionths.ToDouble(millionths)));

    private static double Chance(Vector<double> weights, double[] x) =>
        RareWorld.Logistic((weights[0] * x[0]) + (weights[1] * x[1]) + (weights[2] * x[2]));

    private static Vector<double> NewtonStep(
        Vector<double> weights,
        Vector<double> start,
        double[][] features,
        IReadOnlyList<PastCase> cases,
        int seen
    )
    {
        var score = (start - weights).ToArray();
        var information = Matrix<double>.Build.DenseIdentity(3).ToArray();
        for (var row = 0; row < seen; row++)
        {
            var x = features[row];
            var p = Chance(weights, x);
            for (var i = 0; i < 3; i++)
            {
                score[i] += ((cases[row].Y ? 1 : 0) - p) * x[i];
                for (var j = 0; j < 3; j++)
                    information[i, j] += p * (1 - p) * x[i] * x[j];
            }
        }

        // A full step can overshoot on the first few cases.
        var step = Matrix<double>.Build.DenseOfArray(information).Solve(Vector<double>.Build.Dense(score));
        return step / Math.Max(1, 2 * step.L2Norm());
    }
}
