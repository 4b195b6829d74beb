using System.Net;
using System.Net.Http.Json;
using System.Security.Claims;
using System.Text.Json.Nodes;
using Formwork.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Formwork.Library.Tests;

public sealed class HostingTests : IAsyncDisposable
{
    private const string Generate = "v1beta/models/gemini-2.5-flash:generateContent";
    private const string Body =
        """{"contents": [{"parts": [{"text": "hi"}]}], "generationConfig": {"responseMimeType": "application/json", "responseJsonSchema": {"const": 7}}}""";

    private readonly DirectoryInfo _data = Directory.CreateTempSubdirectory("formwork-");
    private readonly HttpClient _client = new();
    private WebApplication? _app;

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await _app!.StopAsync();
        await _app.DisposeAsync();
        _data.Delete(recursive: true);
    }

    [Fact]
    public async Task Routes_AnswerBesideTheAppsOwn_WhichTheyLeaveAlone()
    {
        await StartAsync(options => options.ApiKeys.Add("invented-key"));

        Assert.Equal(HttpStatusCode.Forbidden, (await PostAsync(Generate, Body)).Status);
        (HttpStatusCode status, JsonNode answer) = await PostAsync(Generate + "?key=invented-key", Body);
        Assert.Equal(HttpStatusCode.OK, status);
        Assert.Equal("7", (string?)answer["candidates"]![0]!["content"]!["parts"]![0]!["text"]);
        Assert.Equal(
            "INVALID_ARGUMENT",
            (string?)(await PostAsync(Generate + "?key=invented-key", "[")).Body["error"]!["status"]
        );
        Assert.Equal("same", await _client.GetStringAsync("/own", Cancellation));
        Assert.Empty(await (await _client.GetAsync("/missing", Cancellation)).Content.ReadAsStringAsync(Cancellation));
    }

    [Fact]
    public async Task PageOfAnotherSite_IsRefused()
    {
        await StartAsync();
        _client.DefaultRequestHeaders.Add("Origin", "https://example.invalid");

        Assert.Equal(HttpStatusCode.Forbidden, (await PostAsync(Generate, Body)).Status);
    }

    [Fact]
    public async Task Upload_KeepsThePrefix_AndBelongsToTheSignedInUser()
    {
        await StartAsync();
        _client.DefaultRequestHeaders.Add("User", "first");
        using var start = new StringContent("{}")
        {
            Headers = { { "X-Goog-Upload-Protocol", "resumable" }, { "X-Goog-Upload-Command", "start" } },
        };
        using var bytes = new StringContent("text")
        {
            Headers = { { "X-Goog-Upload-Offset", "0" }, { "X-Goog-Upload-Command", "upload, finalize" } },
        };

        string url = (await _client.PostAsync("upload/v1beta/files", start, Cancellation))
            .Headers.GetValues("X-Goog-Upload-URL")
            .Single();
        string uri = (string)
            (
                await (await _client.PostAsync(url, bytes, Cancellation)).Content.ReadFromJsonAsync<JsonNode>(
                    Cancellation
                )
            )!["file"]!["uri"]!;

        Assert.StartsWith($"{_client.BaseAddress}v1beta/files/", uri);
        Assert.Equal(uri, (string?)(await _client.GetFromJsonAsync<JsonNode>(uri, Cancellation))!["uri"]);
        _client.DefaultRequestHeaders.Remove("User");
        _client.DefaultRequestHeaders.Add("User", "second");
        Assert.False((await _client.GetAsync(uri, Cancellation)).IsSuccessStatusCode);
    }

    private async Task StartAsync(Action<GeminiApiOptions>? configure = null)
    {
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Services.AddFormwork("sample");
        _app = builder.Build();
        _app.Use(
            (context, next) =>
            {
                context.User = context.Request.Headers["User"] is [string name]
                    ? new(new ClaimsIdentity([new(ClaimTypes.NameIdentifier, name)], "test"))
                    : context.User;
                return next(context);
            }
        );
        _app.MapGet("/own", (IChatClient client, FormworkModel model) => client == model ? "same" : "other");
        _app.MapGroup("/v1/ai")
            .MapGeminiApi(options =>
            {
                options.DataFolder = _data.FullName;
                configure?.Invoke(options);
            });
        await _app.StartAsync(Cancellation);
        _client.BaseAddress = new Uri($"{_app.Urls.Single()}/v1/ai/");
    }

    private async Task<(HttpStatusCode Status, JsonNode Body)> PostAsync(string path, string body)
    {
        using HttpResponseMessage response = await _client.PostAsync(path, new StringContent(body), Cancellation);
        return (response.StatusCode, (await response.Content.ReadFromJsonAsync<JsonNode>(Cancellation))!);
    }
}
