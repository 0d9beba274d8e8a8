using Cutpoint.Benchmarks;

switch (args)
{
    case ["learning", .. var card]:
        await LearningBenchmark.RunAsync(card.FirstOrDefault());
        return 0;
    case ["regret", var folder, .. var only]:
        RegretBenchmark.Run(folder, only);
        return 0;
    case ["dated", var folder]:
        DatedBenchmark.Run(folder);
        return 0;
    case ["drift", var folder, .. var only]:
        DriftBenchmark.Run(folder, only);
        return 0;
    case ["levels", var folder, .. var only]:
        LevelBenchmark.Run(folder, only);
        return 0;
    case ["cohorts", .. var only]:
        await CohortBenchmark.RunAsync(only);
        return 0;
    case ["intervals"]:
        IntervalBenchmark.Run();
        return 0;
    case ["stakes"]:
        StakesBenchmark.Run();
        return 0;
    case ["asking", var folder]:
        AskingBenchmark.Run(new RealFiles(folder));
        return 0;
    case ["switch", var folder]:
        SwitchBenchmark.Run(new RealFiles(folder));
        return 0;
    case ["teams"]:
        TrialBenchmark.RunTeams();
        return 0;
    case ["trials"]:
        TrialBenchmark.Run();
        return 0;
    case ["warnings"]:
        WarningBenchmark.Run();
        return 0;
    case ["service", .. var only]:
        await ServiceBenchmark.RunAsync(only);
        return 0;
    case ["first-backtest", var release, .. var arguments]:
        await FirstBacktestBenchmark.RunAsync(release, arguments);
        return 0;
    case ["start", var build, var other]:
        await ReleaseBenchmark.StartAsync(build, other);
        return 0;
    case ["pairs", var build, var other]:
        await ReleaseBenchmark.PairsAsync(build, other);
        return 0;
    case ["reference"]:
        await ReferenceServer.RunAsync();
        return 0;
    default:
        Console.Error.WriteLine(
            "Usage: service [load] [stakes] [report] [restart] [growth] [memory] [postgres] [sqlite] | learning [CARD_FILE]"
                + " | regret DATA_FOLDER [GROUP...] | dated DATA_FOLDER | drift DATA_FOLDER [worlds] [real] [steps]"
                + " | levels DATA_FOLDER [worlds] [real] | cohorts [thresholds] [intervals] [growth] | warnings | intervals | stakes"
                + " | asking DATA_FOLDER | trials | teams | switch DATA_FOLDER | first-backtest RELEASE_FOLDER FILE [OPTION...]"
                + " | start BUILD_FOLDER OTHER_FOLDER | pairs BUILD_FOLDER OTHER_FOLDER"
        );
        return 2;
}
