using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Diagnostics;

/// <summary>A level's rule, and the range of b among the cases that it decides.</summary>
internal readonly record struct ModelUse(Rule Rule, long Cases, int Lowest, int Highest)
{
    /// <summary>Fewer say too little of the range of b, or of which levels are in use.</summary>
    public const int MinCases = 30;

    private bool DependsOnB =>
        Cases < MinCases
            ? Rule.Accepts(0) != Rule.Accepts(Millionths.One)
            : Rule.Accepts(Lowest) != Rule.Accepts(Highest);

    /// <summary>For the thresholds that were learned from a file.</summary>
    public static Finding? Warning(Evidence evidence, IEnumerable<int> thresholds, Utility utility)
    {
        var levels =
            from level in thresholds.Zip(evidence.ByLevel)
            where level.Second is not []
            let own = level.Second.Sum(cell => cell.Tally.Count) >= MinCases ? level.Second : [.. evidence.Pooled]
            select new ModelUse(new Rule(level.First), own.Sum(cell => cell.Tally.Count), own[0].B, own[^1].B);
        return Warning([.. levels], utility);
    }

    /// <param name="levels">Those that are in use.</param>
    /// <param name="remedy">What else to do, if anything.</param>
    public static Finding? Warning(List<ModelUse> levels, Utility utility, string remedy = "")
    {
        var model = new Rule(utility.BreakEven);
        if (
            levels.Exists(level => level.DependsOnB)
            || !levels.Exists(level => (level with { Rule = model }).DependsOnB)
        )
        {
            return null;
        }

        var accepting = levels.Count(level => level.Rule.Accepts(level.Lowest));
        var effect = accepting switch
        {
            0 => "comes to acting on no case",
            _ when accepting == levels.Count => "comes to acting on every case",
            _ => "goes by the person's level alone",
        };
        return new Finding(
            "rule_ignores_model",
            $"The rule ignores the model: whatever the model says, it {effect}. The model alone would act on some cases and not on others.",
            $"Check the costs, the scale of the score and the coding of the outcomes before you follow it.{remedy}"
        );
    }
}
