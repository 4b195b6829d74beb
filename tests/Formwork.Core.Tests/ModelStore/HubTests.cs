using System.Text;

namespace Formwork.Tests.ModelStore;

public sealed class HubTests : StoreFixture
{
    [Theory]
    [InlineData("acme/many", "many-Q4_K_M.gguf")]
    [InlineData("acme/many:q8_0", "many.Q8_0.gguf")]
    [InlineData("acme/many:Q4_K", "many-Q4_K.gguf")]
    [InlineData("acme/many:F16", "full size/many-F16.gguf")]
    [InlineData("acme/many/MANY-BF16.gguf", "many-BF16.gguf")]
    [InlineData("acme/many@v1:BF16", "many-BF16.gguf")]
    [InlineData("hf.co/acme/many:Q8_0", "many.Q8_0.gguf")]
    [InlineData("https://huggingface.co/acme/many/tree/main", "many-Q4_K_M.gguf")]
    [InlineData("https://huggingface.co/acme/many/blob/main/many-BF16.gguf", "many-BF16.gguf")]
    [InlineData(
        "https://huggingface.co/acme/many/resolve/v1/full%20size/many-F16.gguf?download=true",
        "full size/many-F16.gguf"
    )]
    public async Task Reference_PicksItsFileAndIsThenFoundOffline(string reference, string expected)
    {
        string[] names =
        [
            "mmproj-Q4_K_M.gguf",
            "many-BF16.gguf",
            "many-Q4_K.gguf",
            "many-Q4_K_M.gguf",
            "many.Q8_0.gguf",
            "full size/many-F16.gguf",
        ];
        Dictionary<string, byte[]> files = names.ToDictionary(name => name, name => Mock.Add("acme/many", name));

        Assert.Equal(files[expected], await PullAsync(reference));
        Options = Options with { Offline = true };
        Assert.Equal(files[expected], File.ReadAllBytes(await Finder.FindAsync(reference, Cancellation)));
    }

    [Fact]
    public async Task RepositoryInAnotherLetterCase_IsStoredOnce()
    {
        Mock.Add("Acme/Tiny", "tiny.gguf");
        Mock.Renamed["acme/tiny"] = "Acme/Tiny";

        Assert.Equal(
            await Finder.PullAsync("acme/tiny", Cancellation),
            await Finder.PullAsync("Acme/Tiny", Cancellation)
        );
        Assert.Single(Mock.Storage.Requests);
    }

    [Fact]
    public async Task SplitModel_IsPulledWholeAndListedOnce()
    {
        byte[] first = Mock.Add("acme/split", "Q8_0/big-Q8_0-00001-of-00002.gguf");
        Mock.Add("acme/split", "Q8_0/big-Q8_0-00002-of-00002.gguf");

        Assert.Equal(first, await PullAsync("acme/split"));
        Assert.Equal([("big-Q8_0", 200_000L)], Finder.List().Select(model => (model.Name, model.Bytes)));
    }

    [Theory]
    [InlineData(
        "acme/odd",
        "matches several models. Name one as acme/odd/FILE, where FILE is one of a-IQ1_S.gguf, a-IQ2_S.gguf."
    )]
    [InlineData("acme/odd:Q4_0", "matches no model")]
    [InlineData("acme/odd/b.gguf", "matches no model")]
    [InlineData("acme/odd@v2", "no such revision")]
    [InlineData("acme/tensors", "usually called tensors-GGUF")]
    [InlineData("acme/missing", "has no repository acme/missing, or it is private")]
    [InlineData("acme/odd/../../x.gguf", "names nothing to download")]
    [InlineData("../odd", "names nothing to download")]
    [InlineData("gpt", "qwen3-4b")]
    public async Task WrongReference_SaysWhatThereIs(string reference, string expected)
    {
        Mock.Add("acme/odd", "a-IQ1_S.gguf");
        Mock.Add("acme/odd", "a-IQ2_S.gguf");
        Mock.Add("acme/tensors", "model.safetensors");

        Assert.Contains(expected, await RefusalAsync(reference));
        Assert.Empty(StoredFiles);
    }

    [Theory]
    [InlineData("../../../escape.gguf")]
    [InlineData("/escape.gguf")]
    [InlineData(@"..\escape.gguf")]
    public async Task ListedNameLeavesTheFolder_IsNeverWritten(string name)
    {
        Mock.Add("acme/tiny", name);

        Assert.Contains("has no GGUF model", await RefusalAsync("acme/tiny"));
    }

    [Fact]
    public async Task Token_FollowsARenameButNeverReachesAnotherHost()
    {
        byte[] model = Mock.Add("acme/new", "tiny.gguf");
        Mock.Gated.Add("acme/new");
        Mock.Renamed["acme/old"] = "acme/new";
        Options = Options with { Token = MockHub.Token };

        Assert.Equal(model, await PullAsync("acme/old"));
        Assert.Null(Assert.Single(Mock.Storage.Requests)["Authorization"]);
    }

    [Theory]
    [InlineData(null, "acme/gated is gated")]
    [InlineData("hf_revoked", "does not accept HF_TOKEN")]
    [InlineData("hf_two\nlines", "HF_TOKEN has a space")]
    public async Task GatedWithoutAGoodToken_SaysWhatToDo(string? token, string expected)
    {
        Mock.Add("acme/gated", "tiny.gguf");
        Mock.Gated.Add("acme/gated");
        Options = Options with { Token = token };

        string message = await RefusalAsync("acme/gated");
        Assert.Contains(expected, message);
        Assert.DoesNotContain("hf_", message);
    }

    [Theory]
    [InlineData("<html>Sign in to the hotel network</html>", "did not answer with a list of files")]
    [InlineData("null", "did not answer with a list of files")]
    [InlineData("""{"sha": "1", "siblings": null}""", "did not answer with a list of files")]
    [InlineData("""{"sha": "1", "siblings": [null, {"rfilename": "a.gguf"}]}""", "lists no SHA-256")]
    public async Task UnusableListing_IsRefused(string body, string expected)
    {
        Mock.HubFaults.Enqueue(_ => new Reply(200) { Body = Encoding.UTF8.GetBytes(body) });

        Assert.Contains(expected, await RefusalAsync("acme/tiny"));
    }

    [Fact]
    public async Task RateLimited_SaysHowLongToWait()
    {
        Mock.HubFaults.Enqueue(_ => new Reply(429, "RateLimit: \"api\";r=0;t=55"));

        Assert.Contains("Try again in 55 s", await RefusalAsync("acme/tiny"));
    }

    [Fact]
    public async Task RedirectLoop_Ends()
    {
        Mock.Renamed["acme/loop"] = "acme/loop";

        Assert.Contains("redirected more than", await RefusalAsync("acme/loop"));
    }

    [Fact]
    public async Task HubNeverAnswers_IsGivenUpOnAtTheFirstTry()
    {
        Options = Options with { StallTimeout = TimeSpan.FromMilliseconds(300) };
        Mock.HubFaults.Enqueue(reply => reply with { Pause = Reply.Forever });

        Assert.Contains("no answer in time", await RefusalAsync("acme/tiny"));
    }

    [Fact]
    public async Task EndpointIsNoUrl_NamesTheVariable()
    {
        Options = Options with { Endpoint = "my mirror" };

        Assert.Contains("HF_ENDPOINT is not", await RefusalAsync("acme/tiny"));
    }
}
