namespace Cutpoint.Tests.Http;

public class CorrectionTests
{
    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_corrected_outcome_keeps_its_date_unless_it_is_given_another(Engine engine)
    {
        var api = await Services.DeploymentAsync(engine, new { horizonDays = 180 });
        const string Past = "id,h,b,y,decided_at,outcome_at\n7,low,0.5,0,2024-01-05,2024-02-01\n";
        (await api.UploadAsync("history", Past)).Is(200);
        async Task<string> StoredAsync() =>
            await api.CaseAsync("7") is var stored ? $"{stored["y"]} {((string)stored["outcomeAt"])[..10]}" : null;

        (await api.FeedbackAsync("7", 1, correct: true)).Is(200);
        Assert.Equal("1 2024-02-01", await StoredAsync());
        (await api.UploadAsync("outcomes?correct=true", "id,y\n7,0\n")).Is(200);
        Assert.Equal("0 2024-02-01", await StoredAsync());
        (await api.FeedbackAsync("7", 1, correct: true, at: "2024-03-01")).Is(200);
        Assert.Equal("1 2024-03-01", await StoredAsync());
    }

    [Fact]
    public async Task A_loan_that_was_declined_has_no_outcome_whoever_declined_it()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { feedback = "selective" });
        (await api.UploadAsync("history", "id,h,b,y,action\npast,low,0.5,,0\n")).Is(200);
        await api.DecideAsync("overruled", "high", 0.99);
        await api.DecideAsync("advised", "high", 0.99);
        (await api.SendAsync("PUT", $"{api.Path}/interactions/overruled/action", new { action = 0 })).Is(200);

        (await api.FeedbackAsync("past", 1)).IsProblem(409, "outcome_not_observable");
        (await api.FeedbackAsync("overruled", 1)).IsProblem(409, "outcome_not_observable");
        (await api.FeedbackAsync("advised", 1, action: 0)).IsProblem(409, "outcome_not_observable");
        (await api.UploadAsync("outcomes", "id,y\npast,1\n")).IsProblem(409, "outcome_not_observable");
        Assert.Equal(0, await api.OutcomesAsync());

        // A credit bureau knows what became of a declined applicant, and a person can change their mind.
        (await api.UploadAsync("outcomes?unacted=known", "id,y\npast,1\n")).Is(200);
        (await api.FeedbackAsync("overruled", 1, action: 1)).Is(200);
        Assert.Equal(2, await api.OutcomesAsync());
    }
}
