using Cutpoint.Core.Learning.Pooling;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning.Adapting;

/// <summary>A level and band that has young cases.</summary>
/// <param name="X">The log-odds of their mean b.</param>
/// <param name="All">Those of every age.</param>
internal readonly record struct Place(int Band, double X, Cohort All)
{
    public int Level => Timing.Band.LevelOf(Band);

    public static List<Place> In(List<AgeGroup> byAge)
    {
        var bands = byAge.Count == 0 ? 0 : byAge[0].Bands.Length;
        var places = new List<Place>(bands);
        for (var band = 0; band < bands; band++)
        {
            Cohort all = default;
            foreach (var group in byAge)
                all += group.Bands[band];
            if (all.Cases > 0)
                places.Add(new Place(band, PortableMath.LogOdds((int)(all.SumOfB / all.Cases)), all));
        }

        return places;
    }
}
