using System.Text;

namespace Formwork.Grounding.Tests;

/// <summary>SearXNG and Brave, as local mocks that answer in the services' documented shapes.</summary>
public sealed class WebSearchTests : GroundingTest
{
    private const string Key = "invented-key";

    private const string SearxngResults = """
        {"query": "tide", "number_of_results": 0, "answers": [], "suggestions": [], "unresponsive_engines": [["bing", "timeout"]], "results": [
          {"url": "https://tides.example/a", "title": "Tide & time", "content": "The tide turns at 6.", "engine": "wikipedia", "score": 1.0},
          {"url": "javascript:alert(1)", "title": "Tide", "content": "A tide script."},
          {"url": "https://empty.example/", "title": "Tide", "content": null},
          {"url": "https://www.gossip.example/b", "title": "Gossip", "content": "The tide is late."}]}
        """;

    private const string BraveResults = """
        {"type": "search", "query": {"original": "tide"}, "web": {"type": "search", "results": [
          {"type": "search_result", "url": "https://tides.example/a", "title": "Tide &amp; time", "description": "The tide turns at 6."},
          {"type": "search_result", "url": "https://www.gossip.example/b", "title": "Gossip", "description": "The tide is late."}]}}
        """;

    [Theory]
    [InlineData(false, "/search?q=tide & moon&format=json")]
    [InlineData(true, "/res/v1/web/search?q=tide & moon&count=10&text_decorations=false")]
    public async Task Results_BecomeChunks(bool isBrave, string target)
    {
        using var service = new LoopbackServer(_ => Results(isBrave));
        GenerationResponse response = await AskAsync(
            Options(service, isBrave),
            new SearchingModel("The tide turns at 6."),
            Request("!tide & -moon") with
            {
                Search = new() { ExcludedDomains = ["gossip.example"] },
            }
        );

        Assert.Equal(
            [new GroundingChunk("https://tides.example/a", "Tide & time", "The tide turns at 6.")],
            response.Sources!.Chunks
        );
        Assert.Single(response.Candidates[0].Supports);
        var sent = Assert.Single(service.Requests);
        Assert.Equal(
            (target, "application/json", isBrave ? Key : null),
            (sent.Target, sent["Accept"], sent["X-Subscription-Token"])
        );
    }

    [Theory]
    [InlineData(false, 503)]
    [InlineData(true, 429)]
    public async Task APassingFault_IsRetried(bool isBrave, int status)
    {
        int attempts = 0;
        using var service = new LoopbackServer(_ =>
            ++attempts switch
            {
                1 => new Reply(status),
                2 => Results(isBrave) with { BreakAfter = 10 },
                _ => Results(isBrave),
            }
        );

        Assert.Equal(2, (await AskAsync(Options(service, isBrave))).Sources!.Chunks.Count);
        Assert.Equal(3, attempts);
    }

    [Theory]
    [InlineData(false, 403, "", "search.formats", 1)]
    [InlineData(false, 500, "", "HTTP 500", 3)]
    [InlineData(false, 200, "<html>", "did not answer with JSON", 1)]
    [InlineData(false, 200, "[]", "no list of results", 1)]
    [InlineData(false, 200, """{"results": [], "unresponsive_engines": [["bing", "CAPTCHA"]]}""", "bing: CAPTCHA", 1)]
    [InlineData(true, 422, """{"type": "ErrorResponse"}""", "BRAVE_API_KEY", 1)]
    [InlineData(true, 302, "", "HTTP 302", 1)]
    [InlineData(true, 200, "{}", "something other", 1)]
    public async Task ALastingFault_NamesItsRemedy(bool isBrave, int status, string body, string message, int attempts)
    {
        using var service = new LoopbackServer(_ => new Reply(status, "Location: /elsewhere")
        {
            Body = Encoding.UTF8.GetBytes(body),
        });
        var error = await Assert.ThrowsAsync<SearchException>(() => AskAsync(Options(service, isBrave)));

        Assert.Contains(message, error.Message);
        Assert.DoesNotContain(Key, error.Message);
        Assert.Equal(attempts, service.Requests.Count);
    }

    [Fact]
    public async Task AUsedUpQuota_IsNotWaitedFor()
    {
        using var service = new LoopbackServer(_ => new Reply(
            429,
            "X-RateLimit-Remaining: 1, 0",
            "X-RateLimit-Reset: 1, 1419704"
        ));

        Assert.Contains(
            "quota",
            (await Assert.ThrowsAsync<SearchException>(() => AskAsync(Options(service, isBrave: true)))).Message
        );
        Assert.Single(service.Requests);
    }

    [Fact]
    public async Task ASilentService_TimesOut()
    {
        using var service = new LoopbackServer(_ => new Reply(200) { Pause = Reply.Forever });
        var error = await Assert.ThrowsAsync<SearchException>(() =>
            AskAsync(Options(service, isBrave: false) with { SearchTimeout = TimeSpan.FromMilliseconds(100) })
        );

        Assert.Contains("did not answer within 0.1 s, in 3 attempts", error.Message);
    }

    [Fact]
    public async Task OneSourceFailing_IsAWarning_WithoutItsPassword()
    {
        Write("tide.txt", "The tide turns at 7.");
        Update();
        using var service = new LoopbackServer(_ => new Reply(403));
        GenerationResponse response = await AskAsync(
            new GroundingOptions
            {
                IndexPath = Index,
                SearxngUrl = service.Url.Replace("//", "//me:hush@", StringComparison.Ordinal),
            }
        );

        Assert.Equal("The tide turns at 7.", Assert.Single(response.Sources!.Chunks).Text);
        Assert.Contains($"SearXNG at {service.Url} answered HTTP 403", Assert.Single(response.Warnings).Message);
        Assert.Equal("Basic bWU6aHVzaA==", Assert.Single(service.Requests)["Authorization"]);
    }

    private static Task<GenerationResponse> AskAsync(GroundingOptions options) =>
        AskAsync(options, new SearchingModel("Soon."), Searching("tide"));

    private static Reply Results(bool isBrave) =>
        new(200, "Content-Type: application/json")
        {
            Body = Encoding.UTF8.GetBytes(isBrave ? BraveResults : SearxngResults),
        };

    private static GroundingOptions Options(LoopbackServer service, bool isBrave) =>
        new()
        {
            SearxngUrl = isBrave ? null : service.Url,
            BraveApiKey = isBrave ? Key : null,
            BraveEndpoint = new Uri($"{service.Url}/res/v1/web/search"),
            RetryDelay = TimeSpan.FromMilliseconds(1),
        };
}
