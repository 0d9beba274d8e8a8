using System.Diagnostics;

namespace Cutpoint.Chaos;

/// <summary>
/// The faults. The seed fixes which come, in what order and for how long; how they fall against the requests is up to
/// the machine.
/// </summary>
internal sealed class Faults(Rig rig, Random random)
{
    public Dictionary<string, int> Counts { get; } = [];

    private (string Name, Func<int, TimeSpan, Task> Inject)[] All =>
        [
            ("kill a replica", KillReplicaAsync),
            ("pause a replica", PauseReplicaAsync),
            ("kill the primary", (_, time) => LastingAsync(time, rig.Primary.Stop, rig.Primary.Start)),
            ("pause the primary", (_, time) => LastingAsync(time, rig.Primary.Pause, rig.Primary.Resume)),
            ("kill the standby", (_, time) => LastingAsync(time, rig.Standby.Stop, rig.Standby.Start)),
            ("pause the standby", (_, time) => LastingAsync(time, rig.Standby.Pause, rig.Standby.Resume)),
            ("cut a replica's connections", (replica, time) => CutAsync(rig.Addresses[replica], time)),
            ("silence a replica's connections", (replica, time) => SilenceAsync(rig.Addresses[replica], time)),
            ("promote, after killing the primary", (replica, time) =>
                PromoteAsync(replica, time, former => former.Stop(), _ => { })
            ),
            ("promote, and the old primary comes back read-only", (replica, time) =>
                PromoteAsync(replica, time, former => former.Stop(), former => former.StartAsStandby())
            ),
            ("promote, and the old primary wakes from a pause", (replica, time) =>
                PromoteAsync(replica, time, former => former.Pause(), former => former.Resume())
            ),
        ];

    /// <summary>Returns the longest that it took both replicas to write again after a fault had ended.</summary>
    public async Task<TimeSpan> InjectAsync(int count, Traffic traffic)
    {
        var slowest = TimeSpan.Zero;
        await traffic.BothWriteAsync();
        foreach (var (number, (name, inject)) in Shuffled().Take(count).Index())
        {
            var replica = random.Next(2);
            var time = TimeSpan.FromMilliseconds(random.Next(100, 5000));
            var awaitsRecovery = random.Next(3) > 0 || number == count - 1;
            Console.WriteLine($"{number + 1, 4} {name}, {time.TotalSeconds:0.0} s");
            Counts[name] = Counts.GetValueOrDefault(name) + 1;
            await inject(replica, time);

            // One fault in three is followed by the next at once, while the last is still being recovered from.
            if (!awaitsRecovery)
                continue;
            var recovery = Stopwatch.StartNew();
            await traffic.BothWriteAsync();
            slowest = recovery.Elapsed > slowest ? recovery.Elapsed : slowest;
            Console.WriteLine($"     both write again after {recovery.Elapsed.TotalSeconds:0.0} s");
            await Task.Delay(500);

            // Until now a silent connection has held its locks, as it would behind a dead link.
            Array.ForEach(rig.Addresses, address => address.Cut(onlySilent: true));
        }

        return slowest;
    }

    private static async Task LastingAsync(TimeSpan time, Action begin, Action end)
    {
        begin();
        await Task.Delay(time);
        end();
    }

    private static Task SilenceAsync(Proxy link, TimeSpan time)
    {
        link.IsSilent = true;
        return LastingAsync(time, link.Silence, () => link.IsSilent = false);
    }

    private static async Task CutAsync(Proxy link, TimeSpan time)
    {
        link.CutAt("COMMIT");
        for (var i = 0; i < 4; i++)
        {
            await Task.Delay(time / 8);
            link.Cut();
        }
    }

    /// <summary>Dealt like cards, so that a short run too has every kind.</summary>
    private IEnumerable<(string Name, Func<int, TimeSpan, Task> Inject)> Shuffled()
    {
        while (true)
        {
            var deck = All;
            random.Shuffle(deck);
            foreach (var fault in deck)
                yield return fault;
        }
    }

    private async Task KillReplicaAsync(int replica, TimeSpan time)
    {
        await rig.Replicas[replica].KillAsync();
        await Task.Delay(time / 4);
        await rig.Launch(replica).ReadyAsync();
    }

    private Task PauseReplicaAsync(int replica, TimeSpan time)
    {
        var id = rig.Replicas[replica].Process.Id;
        return LastingAsync(time, () => Signal.Pause(id), () => Signal.Resume(id));
    }

    /// <summary>
    /// The standby is cut off first, so the primary has commits that are about to be lost. One replica's address moves
    /// later than the other's.
    /// </summary>
    private async Task PromoteAsync(
        int firstToMove,
        TimeSpan time,
        Action<PostgresServer> fail,
        Action<PostgresServer> comeBack
    )
    {
        rig.Replication.IsSilent = true;
        rig.Replication.Silence();
        await Task.Delay(time);
        fail(rig.Primary);

        using var former = rig.Promote();
        comeBack(former);
        rig.Addresses[firstToMove].Target = rig.Primary.Port;
        await Task.Delay(time / 2);
        rig.Addresses[1 - firstToMove].Target = rig.Primary.Port;
        await Task.Delay(time / 2);
    }
}
