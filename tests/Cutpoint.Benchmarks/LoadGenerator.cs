using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Cutpoint.Benchmarks;

internal sealed record LoadResult(double PerSecond, double MedianMs, double P99Ms)
{
    /// <summary>Microseconds of processor time for a request. The rest of the machine is mostly the database.</summary>
    public (double Service, double Callers, double Others) Cpu { get; init; }
}

/// <summary>
/// Closed-loop load on loopback from one thread and bare sockets, so that it leaves the cores to the server. Anything
/// but a 200 ends the benchmark.
/// </summary>
internal static class LoadGenerator
{
    private static int runs;

    /// <param name="withFeedback">Each decision is followed by an outcome.</param>
    /// <param name="olderCase">Gives the id of the case that gets that outcome, if it is not the one just decided.</param>
    /// <param name="skipsH">Every third case has no h.</param>
    public static LoadResult Run(
        Service service,
        string route,
        string deployment,
        string key,
        int connections,
        double seconds,
        bool withFeedback = false,
        Func<string> olderCase = null,
        bool withStakes = false,
        bool skipsH = false
    )
    {
        var run = ++runs;
        var callers = Enumerable
            .Range(0, connections)
            .Select(index => new Caller(
                new Uri(service.Url).Port,
                key,
                Requests(
                    route,
                    deployment,
                    $"{run}-{index}",
                    new Random((run * 100) + index),
                    withFeedback,
                    olderCase,
                    withStakes,
                    skipsH
                )
            ))
            .ToDictionary(caller => caller.Socket);
        (double Service, double Callers, double Machine) CpuSoFar() =>
            (
                Measure.CpuSeconds(service.Process),
                Environment.CpuUsage.TotalTime.TotalSeconds,
                Measure.MachineCpuSeconds()
            );

        var before = CpuSoFar();
        List<double> latencies = [];
        var clock = Stopwatch.StartNew();
        foreach (var caller in callers.Values)
            caller.Send();

        while (callers.Count > 0)
        {
            List<Socket> ready = [.. callers.Keys];
            Socket.Select(ready, null, null, TimeSpan.FromSeconds(60));
            foreach (
                var caller in (ready.Count > 0 ? ready : throw new TimeoutException("No answer."))
                    .Select(socket => callers[socket])
                    .Where(caller => caller.Receive())
            )
            {
                latencies.Add(Stopwatch.GetElapsedTime(caller.SentAt).TotalMilliseconds);
                if (clock.Elapsed.TotalSeconds < seconds)
                    caller.Send();
                else if (callers.Remove(caller.Socket))
                    caller.Socket.Dispose();
            }
        }

        var elapsed = clock.Elapsed.TotalSeconds;
        var after = CpuSoFar();
        var (ours, theirs) = (after.Service - before.Service, after.Callers - before.Callers);
        var perRequest = 1e6 / latencies.Count;
        latencies.Sort();
        return new LoadResult(
            latencies.Count / elapsed,
            latencies[latencies.Count / 2],
            latencies[(int)(latencies.Count * 0.99)]
        )
        {
            Cpu = (
                ours * perRequest,
                theirs * perRequest,
                (after.Machine - before.Machine - ours - theirs) * perRequest
            ),
        };
    }

    /// <summary>b is continuous, and the outcome depends on b and a little on h.</summary>
    private static IEnumerator<(string Route, string Body)> Requests(
        string route,
        string deployment,
        string caller,
        Random random,
        bool withFeedback,
        Func<string> olderCase,
        bool withStakes,
        bool skipsH
    )
    {
        for (var i = 0; ; i++)
        {
            var h = random.Next(100) / 100.0;
            var answer = skipsH && i % 3 == 0 ? "null" : $"{h}";
            var b = random.Next(1_000_000) / 1e6;
            var stakes = withStakes
                ? $$""","stakes":{"gain":{{random.Next(100, 5000)}},"loss":{{random.Next(100, 5000)}}}"""
                : "";
            yield return (
                route,
                $$"""{"deployment":"{{deployment}}","id":"{{caller}}-{{i}}","h":{{answer}},"b":{{b}}{{stakes}}}"""
            );
            if (withFeedback)
            {
                yield return (
                    "/feedback",
                    $$"""{"deployment":"{{deployment}}","id":"{{olderCase?.Invoke() ?? $"{caller}-{i}"}}","y":{{(random.NextDouble() < (0.9 * b) + (0.1 * h) ? 1 : 0)}},"action":1}"""
                );
            }
        }
    }

    private sealed class Caller(int port, string key, IEnumerator<(string Route, string Body)> requests)
    {
        private readonly byte[] buffer = new byte[4096];
        private int filled;

        public Socket Socket { get; } = Connect(port);

        public long SentAt { get; private set; }

        public void Send()
        {
            requests.MoveNext();
            var (route, body) = requests.Current;
            var length = Encoding.ASCII.GetBytes(
                $"POST {route} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {key}\r\nContent-Type: application/json\r\nContent-Length: {body.Length}\r\n\r\n{body}",
                buffer
            );
            SentAt = Stopwatch.GetTimestamp();
            filled = 0;
            Socket.Send(buffer.AsSpan(0, length));
        }

        /// <summary>True once the whole answer is in; every server here sends JSON in chunks.</summary>
        public bool Receive()
        {
            var read = Socket.Receive(buffer.AsSpan(filled));
            var answer = buffer.AsSpan(0, filled += read);
            return read > 0 && answer.StartsWith("HTTP/1.1 200"u8)
                ? answer.EndsWith("\r\n0\r\n\r\n"u8)
                : throw new InvalidOperationException(Encoding.UTF8.GetString(answer));
        }

        private static Socket Connect(int port)
        {
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            socket.Connect(IPAddress.Loopback, port);
            return socket;
        }
    }
}
