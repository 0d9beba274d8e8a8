using Cutpoint.Core.Learning.Pooling;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>One smooth model of all cases, mature and young, as if the world had never changed.</summary>
internal sealed class SteadyFit
{
    // A fixed number from a fixed start keeps the fit a pure function of the log.
    private const int RoundsWithoutDelays = 4;
    private const double MinInformation = 1e-9;

    private readonly List<Group>[] mature;
    private readonly List<AgeGroup> byAge;

    /// <param name="breakEven">In log-odds.</param>
    public SteadyFit(List<Group>[] mature, Timeline timeline, double breakEven)
    {
        this.mature = mature;
        byAge = timeline.Young.ByAge;
        Places = Place.In(byAge);

        var learned = Delays.ToComeIn(timeline);
        KnowsDelays = learned is not null;
        ToCome = learned ?? byAge.ConvertAll(_ => new ToCome(OfZeros: 1, OfOnes: 1));

        SmoothModel Fit(List<Group>[] groups) => new(groups, breakEven, new SparsePrior());

        // Cases enough to tell the delays are also enough for a start that one step finishes.
        Model = Fit(mature);
        var rounds = KnowsDelays ? 1 : RoundsWithoutDelays;
        var hasNews = KnowsDelays || Places.Exists(place => place.All.Outcomes.Count > 0);
        for (var round = 0; hasNews && round < rounds; round++)
            Model = Fit(GroupsAround(KnowsDelays || round > 0 ? Model : null));
    }

    public SmoothModel Model { get; }

    public List<Place> Places { get; }

    /// <summary>For each age group.</summary>
    public List<ToCome> ToCome { get; private set; }

    /// <summary>The delays are those of mature cases, so young ones tell the overall rate too.</summary>
    public bool KnowsDelays { get; }

    private static double LogOdds(SmoothModel? model, int level, double x) => model?.LogOdds(level, x) ?? x;

    private static List<Group> WithRoomForBands(List<Group> level)
    {
        var groups = new List<Group>(level.Count + Band.PerLevel);
        groups.AddRange(level);
        return groups;
    }

    /// <summary>
    /// A step of Fisher scoring: to the mature groups it adds, for the young cases, groups of finished ones that pull
    /// at this model as hard and as surely.
    /// </summary>
    private List<Group>[] GroupsAround(SmoothModel? model)
    {
        var logOdds = Places.ConvertAll(place => LogOdds(model, place.Level, place.X));
        var shift = 0.0;
        if (!KnowsDelays)
        {
            (ToCome, shift) = new OpenDelays(byAge, Places).Settle(
                logOdds.ConvertAll(PortableMath.Logistic),
                MaturePool(model)
            );
        }

        var groups = Array.ConvertAll(mature, WithRoomForBands);
        foreach (var (index, place) in Places.Index())
        {
            var p = PortableMath.Logistic(logOdds[index] + shift);
            Reading reading = default;
            for (var age = 0; age < byAge.Count; age++)
                reading += ToCome[age].Read(byAge[age].Bands[place.Band], p);

            var count = reading.Information / (p * (1 - p));
            if (reading.Information > MinInformation)
                groups[place.Level].Add(new Group(place.X, count, Positives: (count * p) + reading.Score));
        }

        return groups;
    }

    private Pool MaturePool(SmoothModel? model)
    {
        Pool pool = default;
        for (var level = 0; level < mature.Length; level++)
        {
            foreach (var (x, count, positives) in mature[level])
                pool.Add(count, count - positives, positives, PortableMath.Logistic(LogOdds(model, level, x)));
        }

        return pool;
    }
}
