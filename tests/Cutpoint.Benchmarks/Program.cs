using Cutpoint.Benchmarks;

switch (args)
{
    case ["learning", .. var card]:
        await LearningBenchmark.RunAsync(card.FirstOrDefault());
        return 0;
    case ["regret", var folder, .. var only]:
        RegretBenchmark.Run(folder, only);
        return 0;
    default:
        Console.Error.WriteLine("Usage: learning [CARD_FILE] | regret DATA_FOLDER [GROUP...]");
        return 2;
}
