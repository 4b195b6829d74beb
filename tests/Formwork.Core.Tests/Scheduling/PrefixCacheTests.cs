using Formwork.Sampling;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Scheduling;

public class PrefixCacheTests
{
    private static readonly string Instruction = new('5', 200);

    [Theory]
    [InlineData(int.MaxValue)]
    [InlineData(4)]
    [InlineData(0)]
    public async Task RequestsWithOneInstruction_HaveItReadOnce(int reach)
    {
        ScriptedModel model = Echoing(reach);
        await using IGenerator generator = model.Open();
        model.Pause();
        Task<GenerationResponse>[] responses =
        [
            .. Enumerable.Range(0, 20).Select(index => generator.RespondAsync(Asked($"{index}"))),
        ];
        model.Resume();

        Assert.Equal(
            Enumerable.Range(0, 20).Select(index => $"{index}"),
            (await Task.WhenAll(responses)).Select(response => response.Candidates[0].Text)
        );
        Assert.Single(model.Batches.SelectMany(batch => batch), token => token.Position == 100);
        Assert.All((await Task.WhenAll(responses))[1..], response =>
            Assert.InRange(response.Usage.CachedTokens, 190, response.Usage.PromptTokens - 1)
        );
    }

    [Fact]
    public async Task AnotherScopeOrASeed_FindsNothingCached()
    {
        await using IGenerator generator = Echoing().Open();
        await generator.RespondAsync(Asked("1"));

        Assert.Equal(0, (await generator.RespondAsync(Asked("1") with { CacheScope = "other" })).Usage.CachedTokens);
        Assert.InRange((await generator.RespondAsync(Asked("2"))).Usage.CachedTokens, 200, 201);
        Assert.Equal(0, (await generator.RespondAsync(Asked("1").Seeded(1))).Usage.CachedTokens);
    }

    [Theory]
    [InlineData(330, 1, int.MaxValue)]
    [InlineData(400, 3, int.MaxValue)]
    [InlineData(2000, 40, int.MaxValue)]
    [InlineData(330, 1, 0)]
    [InlineData(500, 4, 3)]
    [InlineData(2000, 18, 0)]
    public async Task CrowdedCacheWithCancellations_LeaksNothingBetweenAnswers(
        int contextSize,
        int spareLanes,
        int reach
    )
    {
        string[] options = [.. Enumerable.Range(0, 12).Select(index => $"{index % 3}-{index}-{index % 2}")];
        var format = new JsonFormat(
            $$$"""
            {"required": ["a", "b"], "properties": {"a": {"type": "string"}, "b": {"enum": ["{{{string.Join(
                "\", \"",
                options
            )}}}"]}} }
            """
        );
        string AnswerTo(string text) => $$"""{"a": "{{text}}", "b": "{{options[text.Length % options.Length]}}"}""";
        var model = new ScriptedModel(
            (prompt, written) =>
                LastLine(prompt) is { Length: > 0 } text && text[0] == '1'
                    ? ScriptedModel.Rest(AnswerTo(text), written)
                    : [0xFF]
        )
        {
            Methods = Methods.All,
            ContextSize = contextSize,
            SpareLanes = spareLanes,
            Reach = reach,
        };
        await using IGenerator generator = model.Open(new ModelOptions { Parallel = 5 });
        var random = new SplitMix(contextSize);

        await Task.WhenAll(
            Enumerable.Range(0, 60).Select(index => AskAsync(index, random.Next(1, 50), random.Next(0, 12))).ToArray()
        );

        async Task AskAsync(int index, int length, int leavesAfter)
        {
            string text = "1" + string.Concat(Enumerable.Repeat($"{index % 7}", length)) + ".";
            GenerationRequest request = Request(text, format) with
            {
                SystemInstruction = new string((char)('2' + (index % 3)), 180),
                ShowsFormat = false,
            };
            if (leavesAfter < 4)
            {
                Assert.NotEmpty(
                    await generator.GenerateAsync(request, Cancellation).Take(1 + leavesAfter).ToListAsync(Cancellation)
                );
                return;
            }

            Assert.Equal(AnswerTo(text), (await generator.AnswerAsync(request)).Text);
        }
    }

    private static string LastLine(string prompt) => prompt[(prompt.LastIndexOf('\n') + 1)..];

    private static GenerationRequest Asked(string text) =>
        Request(text + ".") with
        {
            SystemInstruction = Instruction,
            Sampling = new SamplingOptions { Temperature = 0, CorrectsBias = false },
        };

    private static ScriptedModel Echoing(int reach = int.MaxValue) =>
        new((prompt, written) => ScriptedModel.Rest(LastLine(prompt)[..^1], written))
        {
            Methods = reach == 0 ? Methods.All & ~Methods.Drafts : Methods.All,
            Reach = reach,
            SpareLanes = 24,
        };
}
