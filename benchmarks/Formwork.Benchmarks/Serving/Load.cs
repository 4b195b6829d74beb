using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;

namespace Formwork.Benchmarks.Serving;

/// <summary>Clients that each ask again as soon as they have an answer, and hang up on one request in ten.</summary>
internal sealed class Load(ServerProcess server)
{
    private const int Periods = 10;
    private const int BatchSize = 100;

    private readonly ConcurrentDictionary<Ending, int> _endings = new();
    private readonly ConcurrentQueue<double> _milliseconds = new();

    private enum Ending
    {
        Valid,
        HungUp,
        Busy,
        Invalid,
        ServerError,
        OtherFailure,
    }

    /// <returns>
    /// Whether every request that was waited for got a valid answer or a 429, and the model was left idle.
    /// </returns>
    public async Task<bool> RunAsync(string model, int clients, TimeSpan duration)
    {
        var cache = (string?)
            (
                await server.PostAsync(
                    "/v1beta/cachedContents",
                    """{"model": "gemini-2.5-flash", "contents": {"parts": {"text": "I have leeks."}}}"""
                )
            )["name"];
        IEnumerable<string> lines = Enumerable
            .Range(0, BatchSize)
            .Select(seed => $$"""{"request": {{new Order(Route: 0, seed).GeminiBody}} }""");
        JsonNode batch = await server.PostAsync(
            "/v1beta/models/gemini-2.5-flash:batchGenerateContent",
            $$"""{"batch": {"inputConfig": {"requests": {"requests": [{{string.Join(',', lines)}}]} } } }"""
        );
        using var stop = new CancellationTokenSource();
        Task[] running =
        [
            .. Enumerable
                .Range(0, clients)
                .Select(client => Task.Run(() => AskAsync(new Random(client), cache, stop.Token))),
        ];

        MarkdownTable.Start(
            $"{clients} clients for {duration.TotalSeconds:0} s with {model}",
            "Until second",
            "Answers a second",
            "p50 / p99, ms",
            "Resident MB",
            "Heap after a collection, MB"
        );
        using var timer = new PeriodicTimer(duration / Periods);
        for (int period = 1; period <= Periods && await timer.WaitForNextTickAsync(); period++)
        {
            double[] times =
            [
                .. Enumerable
                    .Range(0, _milliseconds.Count)
                    .Select(_ => _milliseconds.TryDequeue(out double time) ? time : double.NaN)
                    .Order(),
            ];
            MarkdownTable.Row(
                $"{(duration * period / Periods).TotalSeconds:0}",
                MarkdownTable.Figure(times.Length / (duration / Periods).TotalSeconds),
                MarkdownTable.Figures(AddedLatency.Percentile(times, 0.5), AddedLatency.Percentile(times, 0.99)),
                MarkdownTable.Megabytes(server.ResidentBytes),
                MarkdownTable.Megabytes(await server.MetricAsync("dotnet_gc_last_collection_heap_size_bytes"))
            );
        }

        await stop.CancelAsync();
        await Task.WhenAll(running);
        await JudgeBatchAsync(new Uri($"/v1beta/{batch["name"]}", UriKind.Relative));
        await Task.Delay(TimeSpan.FromSeconds(2));
        double active = await server.MetricAsync("formwork_generations_active");
        double cancelled = await server.MetricAsync("formwork_generations_total", "outcome=\"cancelled\"");
        double failed = await server.MetricAsync(
            "http_server_request_duration_seconds_count",
            "http_response_status_code=\"5"
        );

        MarkdownTable.Start(
            "How the requests ended",
            "Valid",
            "Hung up",
            "429",
            "Invalid",
            "5xx",
            "Other failures",
            "Server: cancelled",
            "Server: 5xx",
            "Server: still active"
        );
        MarkdownTable.Row([
            .. Enum.GetValues<Ending>().Select(ending => $"{_endings.GetValueOrDefault(ending):N0}"),
            $"{cancelled:N0}",
            $"{failed:N0}",
            $"{active:N0}",
        ]);
        return active + failed == 0
            && _endings.ContainsKey(Ending.Valid)
            && _endings.Keys.All(ending => ending <= Ending.Busy);
    }

    private async Task JudgeBatchAsync(Uri name)
    {
        JsonNode? response;
        while ((response = JsonNode.Parse(await server.Client.GetStringAsync(name))!["response"]) is null)
        {
            await Task.Delay(TimeSpan.FromSeconds(1));
        }

        JsonArray answers = response["inlinedResponses"]!["inlinedResponses"]!.AsArray();
        foreach (JsonNode? answer in answers)
        {
            bool isValid =
                answers.Count == BatchSize
                && new Order(Route: 0, Seed: 0).IsValid($"{answer!["response"]?.ToJsonString()}");
            _endings.AddOrUpdate(isValid ? Ending.Valid : Ending.Invalid, 1, (_, count) => count + 1);
        }
    }

    private async Task AskAsync(Random random, string? cache, CancellationToken stop)
    {
        TimeSpan lastWait = TimeSpan.FromMilliseconds(50);
        while (!stop.IsCancellationRequested)
        {
            // One schema in ten is new, which turns the server's cache of grammars over.
            var order = new Order(
                random.Next(Order.Routes),
                random.Next(),
                Variant: random.Next(10) == 0 ? random.Next() : 0
            )
            {
                Cache = cache,
            };
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
            bool hangsUp = random.Next(10) == 0;
            if (hangsUp)
            {
                // At any moment of a usual request: while it is sent, waits its turn or is being answered.
                patience.CancelAfter(lastWait * random.NextDouble());
            }

            long start = Stopwatch.GetTimestamp();
            Ending ending = await SendAsync(order, patience.Token);
            _endings.AddOrUpdate(ending, 1, (_, count) => count + 1);
            if (ending == Ending.Valid)
            {
                lastWait = Stopwatch.GetElapsedTime(start);
                _milliseconds.Enqueue(lastWait.TotalMilliseconds);
            }
        }
    }

    private async Task<Ending> SendAsync(Order order, CancellationToken patience)
    {
        try
        {
            using HttpRequestMessage request = order.ToRequest();
            using HttpResponseMessage response = await server.Client.SendAsync(request, patience);
            return response.StatusCode switch
            {
                HttpStatusCode.OK => order.IsValid(await response.Content.ReadAsStringAsync(patience))
                    ? Ending.Valid
                    : Ending.Invalid,
                HttpStatusCode.TooManyRequests => Ending.Busy,
                >= HttpStatusCode.InternalServerError => Ending.ServerError,
                _ => Ending.OtherFailure,
            };
        }
        catch (Exception fault) when (fault is OperationCanceledException or HttpRequestException or IOException)
        {
            return patience.IsCancellationRequested ? Ending.HungUp : Ending.OtherFailure;
        }
    }
}
