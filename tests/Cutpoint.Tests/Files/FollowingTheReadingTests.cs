using System.Threading.Channels;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Tests.Files;

/// <summary>The analysis of a large record begins before all of it has been read.</summary>
public class FollowingTheReadingTests
{
    private const int Cases = 110_001;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Channel<CaseOnRecord> rows = Channel.CreateUnbounded<CaseOnRecord>();

    [Fact]
    public async Task A_pass_begins_before_the_last_case_is_read_and_still_gets_them_all_in_order()
    {
        await using var record = new CaseRecord();
        var pass = await BeginAsync(record);

        Assert.False(pass.IsCompleted);
        Send(from: Cases, count: 777);
        rows.Writer.Complete();

        Assert.Equal(Enumerable.Range(0, Cases + 777), await pass.WaitAsync(Patience));
    }

    [Fact]
    public async Task A_reading_that_fails_gives_its_error_and_no_figures_of_a_part()
    {
        await using var record = new CaseRecord();
        var pass = await BeginAsync(record);

        rows.Writer.Complete(new IOException("The connection was cut."));

        await Assert.ThrowsAsync<IOException>(() => pass.WaitAsync(Patience));
        Assert.Throws<IOException>(() => SampleOf(record).Count);
    }

    private static Sample SampleOf(CaseRecord record) =>
        new(record.All, Levels.Default, new LearnerSettings(LearnerKind.Pooled, Utility.Default), Calendar.Timeless);

    /// <summary>Returns once the pass has seen most of the cases so far, while the reading waits for more.</summary>
    private async Task<Task<List<int>>> BeginAsync(CaseRecord record)
    {
        _ = record.ReadAsync(rows.Reader.ReadAllAsync());
        Send(from: 0, Cases);
        await record.Large.WaitAsync(Patience);

        var mostSeen = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var pass = DedicatedThread.RunAsync(() =>
        {
            List<int> seen = [];
            foreach (var each in SampleOf(record).Cases)
            {
                seen.Add(each.Case.B);
                if (seen.Count == Cases - 1000)
                    mostSeen.SetResult();
            }

            return seen;
        });
        await mostSeen.Task.WaitAsync(Patience);
        return pass;
    }

    private void Send(int from, int count)
    {
        foreach (var b in Enumerable.Range(from, count))
            rows.Writer.TryWrite(new CaseOnRecord(new Case { B = b, Y = b % 2 == 0 }, null, null, null));
    }
}
