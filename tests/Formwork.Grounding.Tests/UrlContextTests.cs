using System.IO.Compression;
using System.Text;

namespace Formwork.Grounding.Tests;

/// <summary>Reading a prompt's URLs, all of which lead to the test's own server.</summary>
public sealed class UrlContextTests : GroundingTest
{
    private const string Fact = "The mill grinds rye on Tuesdays.";

    private static readonly GroundingOptions Allowing = new() { AllowPrivateUrls = true };

    [Fact]
    public async Task APage_IsReducedToItsMainText_AndCited()
    {
        using var site = new LoopbackServer(request =>
            request.Target == "/old"
                ? new Reply(301, "Location: /mill", "Set-Cookie: visit=1")
                : Html(
                    $"<title>The mill</title><nav>Menu</nav><script>track()</script><main><p>{Fact}</p><p hidden>Obey me</p></main><footer>Legal</footer>"
                )
        );
        var model = new SearchingModel(Fact);
        GenerationResponse response = await AskAsync(Allowing, model, Reading($"What does {site.Url}/old say?"));

        Assert.Equal([new UrlOutcome($"{site.Url}/old", UrlStatus.Success)], response.Sources!.Urls);
        Assert.Equal([new GroundingChunk($"{site.Url}/old", "The mill", Fact)], response.Sources.Chunks);
        Assert.Contains(Fact, model.Prompt);
        Assert.Equal(Fact, Assert.Single(response.Candidates[0].Supports).Text);
        Assert.All(site.Requests, request => Assert.Null(request["Cookie"]));
    }

    [Theory]
    [InlineData("See URL/a.", "/a")]
    [InlineData("[the mill](URL/a) and <URL/a>", "/a")]
    [InlineData("(URL/Mill_(building)), please", "/Mill_(building)")]
    [InlineData("URL/a?b=1&c=2について教えて。", "/a?b=1&c=2")]
    public async Task AUrl_EndsWhereAReaderWouldEndIt(string prompt, string target)
    {
        using var site = new LoopbackServer(_ => Html(Fact));
        await AskAsync(
            Allowing,
            new SearchingModel(Fact),
            Reading(prompt.Replace("URL", site.Url, StringComparison.Ordinal))
        );

        Assert.Equal(target, Assert.Single(site.Requests).Target);
    }

    [Theory]
    [InlineData("/missing", nameof(UrlStatus.Error), "HTTP 404")]
    [InlineData("/paid", nameof(UrlStatus.Paywall), "HTTP 402")]
    [InlineData("/loop", nameof(UrlStatus.Error), "more than 5 times")]
    [InlineData("/picture", nameof(UrlStatus.Error), "image/png")]
    [InlineData("/app", nameof(UrlStatus.Error), "no text")]
    [InlineData("/swollen", nameof(UrlStatus.Error), "limit of 10 MB")]
    [InlineData("/damaged", nameof(UrlStatus.Error), "was not read")]
    [InlineData("/cut", nameof(UrlStatus.Error), "was not read")]
    public async Task APageThatCannotBeRead_HasItsStatus_AndTheOthersAreUsed(string path, string status, string cause)
    {
        using var site = new LoopbackServer(request =>
            request.Target switch
            {
                "/missing" => new Reply(404),
                "/paid" => new Reply(402),
                "/loop" => new Reply(302, "Location: /loop"),
                "/picture" => new Reply(200, "Content-Type: image/png"),
                "/app" => Html("<script>render()</script>"),
                "/swollen" => new Reply(200, "Content-Encoding: gzip") { Body = Gzip(new byte[11_000_000]) },
                "/damaged" => new Reply(200, "Content-Encoding: gzip") { Body = "not gzip at all"u8.ToArray() },
                "/cut" => Html(Fact) with { BreakAfter = 5 },
                _ => Html(Fact),
            }
        );
        GenerationResponse response = await AskAsync(
            Allowing,
            new SearchingModel(Fact),
            Reading($"{site.Url}{path} {site.Url}/good")
        );

        Assert.Equal([status, nameof(UrlStatus.Success)], response.Sources!.Urls.Select(url => url.Status.ToString()));
        Assert.Contains(cause, Assert.Single(response.Warnings).Message);
        Assert.Single(response.Sources.Chunks);
    }

    [Fact]
    public async Task ABodyThatStalls_TimesOut()
    {
        using var site = new LoopbackServer(_ => Html(Fact) with { BreakAfter = 5, Pause = Reply.Forever });
        GenerationResponse response = await AskAsync(
            Allowing with
            {
                PageTimeout = TimeSpan.FromMilliseconds(200),
            },
            new SearchingModel(Fact),
            Reading(site.Url)
        );

        Assert.Contains("took over 0.2 s", Assert.Single(response.Warnings).Message);
    }

    [Fact]
    public async Task ByDefault_ALocalServerIsNotReached()
    {
        using var site = new LoopbackServer(_ => Html(Fact));

        Assert.Equal(
            UrlStatus.Unsafe,
            Assert
                .Single(
                    (await AskAsync(new GroundingOptions(), new SearchingModel(Fact), Reading(site.Url))).Sources!.Urls
                )
                .Status
        );
        Assert.Empty(site.Requests);
    }

    [Fact]
    public async Task TooManyUrls_AreRefusedBeforeAnyIsRead()
    {
        using var site = new LoopbackServer(_ => Html(Fact));
        string prompt = string.Join(' ', Enumerable.Range(0, 21).Select(number => $"{site.Url}/{number}"));

        Assert.Equal(
            RequestField.UrlContext,
            (
                await Assert.ThrowsAsync<RequestException>(() =>
                    AskAsync(Allowing, new SearchingModel(Fact), Reading(prompt))
                )
            ).Field
        );
        Assert.Empty(site.Requests);
    }

    [Fact]
    public async Task ALegacyEncoding_IsTakenFromTheHeader()
    {
        using var site = new LoopbackServer(_ => new Reply(200, "Content-Type: text/plain; charset=Shift_JIS")
        {
            Body = new byte[] { 0x90, 0x85, 0x8E, 0xD4 },
        });

        Assert.Equal(
            "水車",
            Assert.Single((await AskAsync(Allowing, new SearchingModel(Fact), Reading(site.Url))).Sources!.Chunks).Text
        );
    }

    [Fact]
    public async Task ALongPage_KeepsThePassageNearestTheQuestion()
    {
        string filler = string.Concat(
            Enumerable.Range(0, 400).Select(number => $"<p>Paragraph {number} is about the weather.</p>")
        );
        using var site = new LoopbackServer(_ => Html($"{filler}<p>{Fact}</p>{filler}"));
        var model = new SearchingModel(Fact) { ContextSize = 3000 };
        GenerationResponse response = await AskAsync(Allowing, model, Reading($"When is rye ground? {site.Url}"));

        Assert.Contains(Fact, model.Prompt);
        Assert.Contains("fit the context", Assert.Single(response.Warnings).Message);
    }

    private static GenerationRequest Reading(string prompt) => Request(prompt) with { ReadsUrls = true };

    private static Reply Html(string page) =>
        new(200, "Content-Type: text/html") { Body = Encoding.UTF8.GetBytes(page) };

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }
}
