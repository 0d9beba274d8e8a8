using Cutpoint.Core.Learning.Pooling;
using Cutpoint.Core.Timing;
using static Cutpoint.Core.Learning.Pooling.Matrix4;
using Vector4D = System.Runtime.Intrinsics.Vector256<double>;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>
/// How far the present is from the steady fit, by what each stretch of time has that the fit did not expect.
/// </summary>
internal sealed class Movement
{
    /// <summary>Delays change too, so an age group never tells an effect better than to this variance.</summary>
    private const double DoubtOfDelays = 0.02;

    /// <summary>Bands cannot tell a slope along b that is crowded into less than this, in log-odds.</summary>
    private const double MinSpread = 0.2;

    private readonly SmoothModel model;
    private readonly Vector4D change;

    // The curve at the middle of each band, once it has been needed.
    private readonly Point?[] middles;
    private Pool mature;

    public Movement(SteadyFit fit, Timeline timeline)
    {
        model = fit.Model;
        middles = new Point?[model.Levels.Length * Band.PerLevel];
        var steps = new List<Step>(timeline.Mature.All.Count + timeline.Young.ByAge.Count);
        steps.AddRange(timeline.Mature.All.Select(StepOf));

        // Until delays are known, a difference between ages may be one between early and late outcomes.
        if (fit.KnowsDelays)
        {
            var curve = fit.Places.ConvertAll(place => CurveAt(place.Band, place.X));
            steps.AddRange(timeline.Young.ByAge.Zip(fit.ToCome, (group, toCome) => StepOf(group, toCome, curve)));
        }
        Track = new Track(steps);

        // The track is linear in the outcomes, which overstates a shift that makes a rare outcome less rare.
        var shift = mature.Cases > 0 ? mature.ShiftFor(Track.Change[0] * mature.Variance) : 0;
        change = Vector(shift, Track.Change[1], Track.Change[2], Track.Change[3]);
    }

    public Track Track { get; }

    /// <summary>What the movement adds to the curve's log-odds.</summary>
    public double At(int level, double x) => Dot(change, FeaturesAt(level, x));

    public double VarianceAt(int level, double x)
    {
        var features = FeaturesAt(level, x);
        return Math.Max(0, Dot(features, Track.Covariance * features));
    }

    private Vector4D FeaturesAt(int level, double x)
    {
        var u = (x - model.Centre) / Math.Max(model.Spread, MinSpread);
        return Vector(1, u, model.Levels[level].Position, Math.Sqrt(1 + (u * u)) - 1.2);
    }

    private Step StepOf(Era era)
    {
        Likelihood likelihood = default;
        foreach (var (band, outcomes) in era.Outcomes)
        {
            var (_, p, features) = middles[band] ??= CurveAt(band, Band.MiddleOf(band));
            double count = outcomes.Count;
            likelihood = likelihood.With(new Reading(outcomes.Positives - (count * p), count * p * (1 - p)), features);
            mature.Add(count, outcomes.Negatives, outcomes.Positives, p);
        }

        return new Step(likelihood, era.Cases, era.First);
    }

    private static Step StepOf(AgeGroup group, ToCome toCome, List<Point> curve)
    {
        Likelihood likelihood = default;
        foreach (var (band, p, features) in curve)
            likelihood = likelihood.With(toCome.Read(group.Bands[band], p), features);

        return new Step(
            Track.Blurred(likelihood, DoubtOfDelays),
            group.Days.Sum(day => day.Cases),
            Moment.StartOf(group.Days[0].Day)
        );
    }

    private Point CurveAt(int band, double x) =>
        new(band, PortableMath.Logistic(model.LogOdds(Band.LevelOf(band), x)), FeaturesAt(Band.LevelOf(band), x));

    private sealed record Point(int Band, double Chance, Vector4D Features);
}
