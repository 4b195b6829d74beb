namespace Formwork.Tests;

/// <summary>A conversation that ends with a turn of the model's.</summary>
public sealed class PrefillTests
{
    private const string Fish =
        """{"type": "object", "properties": {"fish": {"type": "array", "items": {"type": "string"}}}}""";

    [Fact]
    public async Task JsonAnswer_GoesOnFromTheTurnAndIsWhole()
    {
        const string Whole = """{"fish": ["lumpsucker", "cod"]}""";
        await using IGenerator generator = Pipeline.Around(
            ScriptedModel.Believing(_ => [("""{"fish": ["eel"]}""", 0.99), (Whole, 0.01)]).Open()
        );

        Assert.Equal(
            Whole,
            (await generator.AnswerAsync(Ending("{\"fish\": [\"lumpsucker\", \"", new JsonFormat(Fish)))).Text
        );
    }

    [Fact]
    public async Task PlainAnswer_IsWhatFollowsTheTurn()
    {
        await using IGenerator generator = Pipeline.Around(
            new ScriptedModel(
                (prompt, written) =>
                    ScriptedModel.Rest(
                        prompt.EndsWith("The capital be", StringComparison.Ordinal) ? " Paris." : "No.",
                        written
                    )
            ).Open()
        );

        Assert.Equal(" Paris.", (await generator.AnswerAsync(Ending("The capital be", AnswerFormat.Text))).Text);
    }

    [Fact]
    public async Task TurnThatCannotBeContinued_IsRefusedButCounted()
    {
        await using IGenerator generator = Pipeline.Around(ScriptedModel.Writing("{}").Open());
        GenerationRequest prose = Ending("Here it is:", new JsonFormat(Fish));
        GenerationRequest call = prose with
        {
            Messages = [prose.Messages[0], new(Role.Model, new FunctionCall("f", "{}"))],
        };

        Assert.Contains("no valid answer starts", (await generator.RefusalAsync<RequestException>(prose)).Message);
        Assert.Contains("Send their results", (await generator.RefusalAsync<RequestException>(call)).Message);
        Assert.True(await generator.CountTokensAsync(prose, Asking.Cancellation) > 0);
    }

    private static GenerationRequest Ending(string start, AnswerFormat format) =>
        Asking.Request(format: format) with
        {
            Messages = [new(Role.User, "Go."), new(Role.Model, start)],
        };
}
