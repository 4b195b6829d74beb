using static Formwork.Tests.Asking;

namespace Formwork.Tests.Scheduling;

public sealed class FairnessTests
{
    private static readonly string Long = string.Concat(Enumerable.Range(0, 150).Select(number => $"{number} "));

    [Theory]
    [InlineData("the same key")]
    [InlineData("another key")]
    public async Task RequestThatTakesEveryPlace_GivesOneUpAndStillEndsWhole(string scope)
    {
        var model = new ScriptedModel(
            (prompt, written) =>
                ScriptedModel.Rest(prompt.Contains("long", StringComparison.Ordinal) ? Long : "Short.", written)
        );
        await using IGenerator generator = model.Open(new ModelOptions { Parallel = 4 });
        model.Pause();
        Task<GenerationResponse> large = generator.RespondAsync(
            Request("Be long.") with
            {
                CandidateCount = 4,
                CacheScope = "the same key",
            }
        );
        await model.Reached.Task;
        Task<Candidate> small = generator.AnswerAsync(Request() with { CacheScope = scope });
        model.Resume();

        Assert.Equal("Short.", (await small).Text);
        Assert.All((await large).Candidates, candidate => Assert.Equal(Long, candidate.Text));

        // The short request's prompt, and the place that was given up, both began again within the first few batches.
        int[] starts =
        [
            .. model
                .Batches.Index()
                .Where(batch => batch.Item.Any(token => token.Position == 0))
                .Select(batch => batch.Index),
        ];
        Assert.InRange(starts[^1], 2, 20);
    }
}
