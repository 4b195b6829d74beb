using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Formwork.Benchmarks.Remote;

/// <summary>
/// A stand-in for vLLM on a loopback port. It writes some answers at once, each in the same time, and makes the rest
/// wait.
/// </summary>
internal sealed class SteadyEngine : IAsyncDisposable
{
    public const string Schema =
        """{"type": "object", "properties": {"town": {"type": "string"}, "rooms": {"type": "integer"}}, "required": ["town", "rooms"]}""";

    private const string Models = """{"data": [{"id": "steady", "owned_by": "vllm", "max_model_len": 32768}]}""";

    private const string Answer = """
        data: {"choices": [{"delta": {"content": "{\"town\": \"Eldermoor\", \"rooms\": 12}"}, "finish_reason": "stop"}]}

        data: {"choices": [], "usage": {"prompt_tokens": 60, "completion_tokens": 14}}

        data: [DONE]


        """;

    private readonly WebApplication _app;
    private readonly SemaphoreSlim _places;
    private int _answers;

    public SteadyEngine(TimeSpan latency, int places)
    {
        _places = new SemaphoreSlim(places);
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(async context =>
        {
            if (context.Request.Path != "/v1/chat/completions")
            {
                await context.Response.WriteAsync(context.Request.Path == "/tokenize" ? """{"count": 60}""" : Models);
                return;
            }

            await _places.WaitAsync();
            await Task.Delay(latency);
            _places.Release();
            Interlocked.Increment(ref _answers);
            context.Response.ContentType = "text/event-stream";
            await context.Response.WriteAsync(Answer);
        });
    }

    public string Url => _app.Urls.Single();

    public int Answers => _answers;

    public Task StartAsync() => _app.StartAsync();

    public async ValueTask DisposeAsync()
    {
        await _app.DisposeAsync();
        _places.Dispose();
    }
}
