using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Testing;

internal static class SampleMaker
{
    public static Sample Of(IEnumerable<Case> cases, Levels levels, LearnerSettings settings, int today = 0) =>
        new([.. cases], levels, settings, settings.CalendarOn(today));

    public static Sample AsSample(this Dataset data, Utility utility, bool withOutcomes = true) =>
        Of(
            data.Cases.Select(past => new Case
            {
                Level = past.Level,
                H = past.H,
                B = past.B,
                Y = withOutcomes ? past.Y : null,
            }),
            data.Levels,
            new LearnerSettings(LearnerKind.Adaptive.NewestFor(data.Levels), utility)
        );
}
