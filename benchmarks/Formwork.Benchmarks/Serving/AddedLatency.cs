using System.Diagnostics;
using Formwork.Sample;

namespace Formwork.Benchmarks.Serving;

/// <summary>
/// Asks <c>sample</c> for the same answers in this process and through the server, in turn, one at a time.
/// </summary>
internal static class AddedLatency
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(5);
    private static readonly double[] Shares = [0.5, 0.9, 0.99];

    public static async Task RunAsync(int requests)
    {
        using var server = new ServerProcess(SampleModel.Name);
        await using IGenerator generator = SampleModel.Open();
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < WarmUp;)
        {
            await TimeAsync(server, generator, new Order(Route: 0, Seed: -1));
        }

        var times = new List<(double Direct, double Served)>();
        for (int seed = 0; seed < requests; seed++)
        {
            times.Add(await TimeAsync(server, generator, new Order(Route: 0, seed)));
        }

        MarkdownTable.Start(
            $"Latency of generateContent with sample, {requests:N0} requests",
            "Milliseconds",
            "p50",
            "p90",
            "p99"
        );
        Row("In process", times.Select(time => time.Direct));
        Row("Through the server", times.Select(time => time.Served));
        Row("Added to the same answer", times.Select(time => time.Served - time.Direct));
    }

    public static double Percentile(double[] sorted, double share) =>
        sorted.Length == 0 ? double.NaN : sorted[(int)(share * (sorted.Length - 1))];

    private static void Row(string name, IEnumerable<double> milliseconds)
    {
        double[] sorted = [.. milliseconds.Order()];
        MarkdownTable.Row([name, .. Shares.Select(share => MarkdownTable.Figure(Percentile(sorted, share)))]);
    }

    private static async Task<(double Direct, double Served)> TimeAsync(
        ServerProcess server,
        IGenerator generator,
        Order order
    )
    {
        var request = new GenerationRequest
        {
            Messages = [new Message(Role.User, Order.Prompt)],
            Format = new JsonFormat(order.Schema),
            Sampling = new SamplingOptions { Seed = order.Seed },
            MaxOutputTokens = Order.MaxTokens,
        };
        using HttpRequestMessage message = order.ToRequest();

        long start = Stopwatch.GetTimestamp();
        GenerationResponse direct = await GenerationResponse.CollectAsync(generator.GenerateAsync(request));
        long between = Stopwatch.GetTimestamp();
        using HttpResponseMessage response = await server.Client.SendAsync(message);
        string body = await response.Content.ReadAsStringAsync();
        long end = Stopwatch.GetTimestamp();

        return order.AnswerIn(body) == direct.Candidates[0].Text
            ? (
                Stopwatch.GetElapsedTime(start, between).TotalMilliseconds,
                Stopwatch.GetElapsedTime(between, end).TotalMilliseconds
            )
            : throw new InvalidOperationException(
                $"The server gave another answer, so the times cannot be compared: {body}"
            );
    }
}
