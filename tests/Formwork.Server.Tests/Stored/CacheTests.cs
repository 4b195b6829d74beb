namespace Formwork.Server.Tests;

public sealed class CacheTests : ServerTest
{
    private const string Caches = "/v1beta/cachedContents";

    private static readonly string Report = string.Concat(
        Enumerable.Range(0, 60).Select(number => $"Hive {number} is well. ")
    );

    [Fact]
    public async Task Cache_IsReadOnceWhateverElseIsAskedAndInAnyFormat()
    {
        Clock.Advance(DateTimeOffset.UtcNow - Clock.GetUtcNow());
        var model = new ScriptedModel((_, written) => ScriptedModel.Rest("{}", written))
        {
            Methods = Methods.PrefixCache,
        };
        Caller caller = await StartAsync(model.Open(new ModelOptions { Parallel = 2 }));
        Reply cache = (
            await caller.PostAsync(
                Caches,
                $"{{model: 'models/gemini-2.5-flash', contents: {{parts: {{text: '{Report}'}}}}}}"
            )
        ).Ok();
        foreach (int other in Enumerable.Range(0, 6))
        {
            (
                await caller.PostAsync(
                    Generate,
                    $"{{contents: {{parts: {{text: '{other} others'}}}}, generationConfig: {{seed: 1}}}}"
                )
            ).Ok();
        }

        Reply reply = await caller.PostAsync(
            Generate,
            $"{{cachedContent: '{cache["name"]}', contents: {{parts: {{text: 'Well?'}}}}, generationConfig: {{responseMimeType: 'application/json', responseJsonSchema: {{type: 'object'}}}}}}"
        );

        int tokens = cache.Number("usageMetadata.totalTokenCount");
        Assert.InRange(reply.Ok().Number("usageMetadata.cachedContentTokenCount"), tokens - 2, tokens);
    }

    [Fact]
    public async Task Cache_BelongsToItsKeyOutlivesTheServerAndExpires()
    {
        Options = Options with { ApiKeys = ["one", "two"] };
        string name = (
            await (await StartWritingAsync("Yes.")).PostAsync(
                Caches,
                "{model: 'gemini-2.5-flash', ttl: '90.5s', systemInstruction: {parts: {text: 'Be brief.'}}, contents: {parts: {text: 'Bees.'}}}"
            )
        ).Ok()["name"]!;
        await StopAsync();
        Caller caller = await StartWritingAsync("Yes.");
        string body = $"{{cachedContent: '{name}', contents: {{parts: {{text: 'Well?'}}}}}}";

        Assert.Equal("Yes.", (await caller.PostAsync(Generate, body)).Answer);
        Assert.Equal("Be brief.\nBees.\n\nWell?", Prompt);
        (await caller.As("two").PostAsync(Generate, body)).Error(404, "NOT_FOUND");
        Clock.Advance(TimeSpan.FromSeconds(91));
        (await caller.PostAsync(Generate, body)).Error(404, "NOT_FOUND");
    }

    [Theory]
    [InlineData("ttl: '5 minutes'", "ttl: Give seconds")]
    [InlineData("ttl: '-1s'", "in the future")]
    [InlineData("ttl: '1e99s'", "within 3650 days")]
    [InlineData("expireTime: 'soon'", "expireTime: Give a time")]
    public async Task BadExpiry_IsRefused(string field, string expected) =>
        Assert.Contains(
            expected,
            (
                await (await StartAsync()).PostAsync(
                    Caches,
                    $"{{model: 'sample', contents: {{parts: {{text: 'a'}}}}, {field}}}"
                )
            ).Error(400)
        );
}
