using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Formwork.Remote.Tests.Mocks;

/// <summary>An engine on a loopback port that plays some scripts in turn, and the last one from then on.</summary>
internal sealed class MockEngine : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly Script[] _scripts;
    private readonly CancellationTokenSource _stopping = new();
    private int _asked;

    public MockEngine(string engine, params Script[] scripts)
    {
        (Wire, _scripts) = (Wire.Of(engine), scripts);
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(ServeAsync);
    }

    public Wire Wire { get; }

    public string Url { get; private set; } = "";

    /// <summary>The requests for answers.</summary>
    public ConcurrentQueue<JsonNode> Requests { get; } = [];

    public ConcurrentQueue<string> Keys { get; } = [];

    public JsonNode this[int index] => Requests.ElementAt(index);

    public async Task StartAsync()
    {
        await _app.StartAsync();
        Url = _app.Urls.Single() + Wire.Suffix;
    }

    public async Task StopAsync()
    {
        await _stopping.CancelAsync();
        await _app.StopAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await _app.DisposeAsync();
        _stopping.Dispose();
    }

    private static Task SendAsync(HttpContext context, int status, object body)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, "application/json");
        return context.Response.WriteAsync(JsonSerializer.Serialize(body));
    }

    private async Task ServeAsync(HttpContext context)
    {
        Keys.Enqueue($"{context.Request.Headers.Authorization}{context.Request.Headers["x-goog-api-key"]}");
        if (context.Request.Path != Wire.AnswerPath)
        {
            await (
                Wire.Describe(context.Request.Path.Value!) is { } description
                    ? SendAsync(context, 200, description)
                    : SendAsync(context, 404, Wire.Error(404, "Not Found", null))
            );
            return;
        }

        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, _stopping.Token);
        JsonNode request = (
            await JsonNode.ParseAsync(
                context.Request.Body,
                documentOptions: new() { MaxDepth = 1000 },
                cancellationToken: leaving.Token
            )
        )!;
        Script script = _scripts[Math.Min(Interlocked.Increment(ref _asked), _scripts.Length) - 1];
        Requests.Enqueue(request);
        await script.Gate.WaitAsync(leaving.Token);
        if (
            (Wire.FindUnknownField(request) is { } unknown ? (418, $"Unknown field {unknown}.") : script.Error) is
            (int status, string message)
        )
        {
            context.Response.Headers.RetryAfter =
                Wire is GeminiWire ? null : script.RetryAfterSeconds?.ToString(CultureInfo.InvariantCulture);
            await SendAsync(context, status, Wire.Error(status, message, script.RetryAfterSeconds));
            return;
        }

        context.Response.ContentType = Wire.ContentType;
        IEnumerable<object> chunks =
        [
            .. script.Thought.Select(text => Wire.Token(text, isThought: true, odds: null)),
            .. script.Pieces.Select((text, index) => Wire.Token(text, isThought: false, script.Odds?[index])),
            .. script.Ending switch
            {
                Ending.Stop or Ending.Length => Wire.End(script),
                Ending.Error => [Wire.Error(500, "The engine died.", null)],
                _ => [],
            },
        ];
        foreach (object chunk in chunks)
        {
            await context.Response.WriteAsync(
                Wire.Frame(chunk as string ?? JsonSerializer.Serialize(chunk)),
                leaving.Token
            );
        }

        await Task.Delay(script.Ending == Ending.Hang ? Timeout.Infinite : 0, leaving.Token);
    }
}
