using Cutpoint.Core.Learning;

namespace Cutpoint.Benchmarks;

/// <summary>How the cases after a switch of the model go without rescoring, and whether a comparison is true.</summary>
internal static class SwitchBenchmark
{
    public static void Run(RealFiles files)
    {
        List<Rescored> patients =
        [
            .. from past in files.Read("clinical_dated").Data.Cases
            let old = new Judged(past.H.Value / 1e6, past.B / 1e6, past.Y ? 1 : 0, past.Y)
            select new Rescored(old, RareWorld.Logistic(RareWorld.Logit(old.B) - 1)),
        ];
        foreach (var learner in LearnerKind.Names)
        {
            Console.WriteLine($"{learner}: wrong decisions with the conversion, with the old counts, and from nothing");
            Show("the last 2,472 patients", [SwitchWorld.Mistakes(learner, patients[..5000], patients[5000..])]);
            foreach (var world in SwitchWorld.Rescaled.Append(SwitchWorld.Better).Append(SwitchWorld.Worse))
            {
                var samples = Enumerable.Range(7000, 50).AsParallel().Select(seed => world.Sample(4000, seed));
                Show(
                    $"1,000 cases, {world.Name}",
                    [.. samples.Select(cases => SwitchWorld.Mistakes(learner, cases[..3000], cases[3000..]))]
                );
            }
        }

        var trials =
            from learner in new[] { "threshold", "adaptive" }
            from world in new[] { SwitchWorld.Better, SwitchWorld.Worse, SwitchWorld.Shifted }
            from rows in new[] { 100, 500, 5000 }
            select (learner, world, rows);
        foreach (var (learner, world, rows) in trials)
        {
            var runs = Enumerable
                .Range(9000, 400)
                .AsParallel()
                .Select(seed => world.Compare(learner, rows, seed))
                .ToList();
            Console.WriteLine(
                $"{learner}, {world.Name}, {rows:N0} cases: called better in {runs.Average(run => run.Said.Low > 0 ? 1 : 0):0.0%} "
                    + $"and worse in {runs.Average(run => run.Said.High < 0 ? 1 : 0):0.0%}; "
                    + $"covered {runs.Average(run => run.Said.Low <= run.Truth && run.Truth <= run.Said.High ? 1 : 0):0.0%}"
            );
        }
    }

    private static void Show(string name, List<(double Converted, double OldRule, double Afresh)> runs) =>
        Console.WriteLine(
            $"  {name}: {runs.Average(run => run.Converted):0.0}, {runs.Average(run => run.OldRule):0.0}, {runs.Average(run => run.Afresh):0.0}"
        );
}
