using static Formwork.Tests.Asking;

namespace Formwork.Tests.Scheduling;

/// <summary>A model that keeps only a running state, as a recurrent or hybrid one does.</summary>
public class CheckpointTests
{
    private const Methods Undrafted = Methods.All & ~Methods.Drafts;

    private static readonly string Document = string.Concat(Enumerable.Range(100, 100));

    [Fact]
    public async Task OptionsAndRetractions_GiveWhatAnyModelGets_WithoutReadingThePromptAgain()
    {
        var format = new JsonFormat(
            """
            {"required": ["kind", "owner", "size"], "properties": {"kind": {"enum": ["card lost", "card late", "loan"]},
             "owner": {"type": ["string", "null"]}, "size": {"enum": ["small one", "small two", "large"]}}}
            """
        );
        (string, double)[] beliefs =
        [
            .. from kind in new[] { ("card lost", 0.3), ("card late", 0.3), ("loan", 0.4) }
            from owner in new[] { ("\"Nobody Known\"", 0.6), ("null", 0.4) }
            from size in new[] { ("small one", 0.32), ("small two", 0.28), ("large", 0.4) }
            select (
                $$"""{"kind": "{{kind.Item1}}", "owner": {{owner.Item1}}, "size": "{{size.Item1}}"}""",
                kind.Item2 * owner.Item2 * size.Item2
            ),
        ];
        ScriptedModel recurrent = ScriptedModel.Believing(_ => beliefs, Undrafted, reach: 0);
        await using IGenerator plain = ScriptedModel.Believing(_ => beliefs, Undrafted).Open();
        await using IGenerator generator = recurrent.Open();

        GenerationResponse response = await generator.RespondAsync(Request(Document, format));

        Assert.Equal((await plain.AnswerAsync(Request(Document, format))).Text, response.Candidates[0].Text);
        Assert.Contains("\"loan\"", response.Candidates[0].Text);
        Assert.Single(recurrent.Batches.SelectMany(batch => batch), token =>
            token.Position == response.Usage.PromptTokens - 10
        );
        Assert.InRange(recurrent.Batches.SelectMany(batch => batch).Max(token => token.Sequence), 2, 7);
    }

    [Fact]
    public async Task TwoInstructionsInTurn_AreEachReadOnce()
    {
        await using IGenerator generator = Recurrent().Open();
        var cached = new List<int>();
        for (int index = 0; index < 8; index++)
        {
            GenerationRequest request = Request($"{index}{Document}") with
            {
                SystemInstruction = new string((char)('1' + (index % 2)), 100),
            };
            cached.Add((await generator.RespondAsync(request)).Usage.CachedTokens);
        }

        Assert.All(cached[2..], tokens => Assert.InRange(tokens, 100, 110));
    }

    [Fact]
    public async Task ABeginningThatInputsShare_IsKeptOnceTwoHaveHadIt()
    {
        await using IGenerator generator = Recurrent().Open();
        await generator.RespondAsync(Request(Document + new string('1', 50)));
        await generator.RespondAsync(Request(Document + new string('2', 50)));

        Assert.InRange(
            (await generator.RespondAsync(Request(Document + new string('3', 50)))).Usage.CachedTokens,
            300,
            310
        );
    }

    [Fact]
    public async Task TheNextTurnOfAChat_GoesOnFromTheLast()
    {
        await using IGenerator generator = Recurrent().Open();
        GenerationRequest request = Request(Document);
        for (int turn = 0; turn < 8; turn++)
        {
            int before = (await generator.RespondAsync(request)).Usage.PromptTokens;
            request = request with
            {
                Messages = [.. request.Messages, new(Role.Model, "Edited."), new(Role.User, Document)],
            };

            Assert.InRange((await generator.RespondAsync(request)).Usage.CachedTokens, before - 8, before);
        }
    }

    private static ScriptedModel Recurrent() => ScriptedModel.Believing(_ => [("Fine.", 1)], Undrafted, reach: 0);
}
