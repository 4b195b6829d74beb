namespace Formwork.Grounding.Tests;

/// <summary>Deciding to search, the queries, and what the model is then shown.</summary>
public sealed class SearchTests : GroundingTest
{
    private const string Question = "Who keeps the lighthouse?";
    private const string Fact = "Orla Venn keeps the lighthouse.";

    public SearchTests()
    {
        Write("lighthouse.md", $"# Skerry Light\n\n{Fact}");
        Write("ferry.md", "# Ferry\n\nThe ferry leaves at noon.");
    }

    [Fact]
    public async Task Search_ShowsThePassage_AndReportsIt()
    {
        var model = new SearchingModel(Fact) { Queries = """{"queries":["lighthouse <b>warden","bananas"]}""" };
        GenerationResponse response = await AskAsync(model, Searching(Question));

        Assert.Equal([Question, "lighthouse <b>warden"], response.Sources!.Queries);
        Assert.Equal(
            new GroundingChunk(new Uri(Path.Combine(Files, "lighthouse.md")).AbsoluteUri, "Skerry Light", Fact),
            Assert.Single(response.Sources.Chunks)
        );
        Assert.Contains("lighthouse &lt;b&gt;warden", response.Sources.EntryPoint);
        Assert.Contains(Fact, model.Prompt);
        Assert.DoesNotContain("ferry", model.Prompt);
        Assert.Empty(response.Warnings);
    }

    [Fact]
    public async Task AQuestionInTwoParts_GetsAPassageForEach_AndNoNearMiss()
    {
        Write("mill.md", "# Mill\n\nEdda Roe keeps the mill.");
        GenerationResponse response = await AskAsync(
            new SearchingModel(Fact),
            Searching("Does Orla Venn keep the Skerry lighthouse, and when is the ferry?")
        );

        Assert.Equal(["Skerry Light", "Ferry"], response.Sources!.Chunks.Select(chunk => chunk.Title));
    }

    [Fact]
    public async Task APassageOnTheSubject_IsKeptBesideOneWithMoreOfTheWords()
    {
        Write("town.md", "# Edda\n\nThe population is 900.");
        Write("mill.md", "# Mill\n\nThe mill in Edda employs 12 people.");

        Assert.Contains(
            (await AskAsync(new SearchingModel("900"), Searching("How many people live in Edda?"))).Sources!.Chunks,
            chunk => chunk.Title == "Edda"
        );
    }

    [Fact]
    public async Task RetrievedText_IsCountedApartFromThePrompt()
    {
        Usage plain = (await AskAsync(new SearchingModel(Fact), Request(Question))).Usage;
        Usage grounded = (await AskAsync(new SearchingModel(Fact), Searching(Question))).Usage;

        Assert.Equal(
            (plain.PromptTokens, plain.OutputTokens, 0),
            (grounded.PromptTokens, grounded.OutputTokens, plain.ToolUsePromptTokens)
        );
        Assert.True(grounded.ToolUsePromptTokens > 0);
    }

    [Fact]
    public async Task AnAbleModel_MayDeclineToSearch_UnlessTheOperatorInsists()
    {
        var model = new SearchingModel(Fact) { Decide = prompt => IsPlainlyNeeded(prompt) ? "yes" : "no" };

        Assert.Null((await AskAsync(model, Searching(Question))).Sources);
        Assert.NotNull(
            (
                await AskAsync(
                    new GroundingOptions { IndexPath = Index, AlwaysSearch = true },
                    model,
                    Searching(Question)
                )
            ).Sources
        );
    }

    [Theory]
    [InlineData("no")]
    [InlineData("undecided")]
    public async Task AModelThatCannotTellWhenToSearch_SearchesAnyway(string wordWhereNeeded)
    {
        var model = new SearchingModel(Fact) { Decide = prompt => IsPlainlyNeeded(prompt) ? wordWhereNeeded : "no" };
        Assert.Single((await AskAsync(model, Searching(Question))).Sources!.Chunks);
    }

    [Theory]
    [InlineData("yes", 0.99, true, 0.99, 1)]
    [InlineData("yes", 1, false, 0.99, 1)]
    [InlineData("no", 0.01, false, 0, 0.01)]
    [InlineData("no", 0, true, 0, 0.01)]
    [InlineData("undecided", 0.1, true, 0.1, 0.9)]
    [InlineData("undecided", 0.9, false, 0.1, 0.9)]
    public async Task DynamicThreshold_IsComparedWithTheModelsProbability(
        string word,
        double threshold,
        bool searches,
        double least,
        double most
    )
    {
        GenerationResponse response = await AskAsync(
            new SearchingModel(Fact) { Decide = _ => word },
            Request(Question) with
            {
                Search = new() { DynamicThreshold = threshold },
            }
        );

        Assert.InRange(response.Sources!.RetrievalScore!.Value, least, most);
        Assert.Equal(searches, response.Sources.Queries.Count > 0);
        Assert.Empty(response.Warnings);
    }

    [Theory]
    [InlineData(-0.1)]
    [InlineData(1.5)]
    [InlineData(double.NaN)]
    public async Task DynamicThreshold_OutOfRange_IsRefused(double threshold)
    {
        var error = await Assert.ThrowsAsync<RequestException>(() =>
            AskAsync(
                new SearchingModel(Fact),
                Request(Question) with
                {
                    Search = new() { DynamicThreshold = threshold },
                }
            )
        );
        Assert.Equal(RequestField.DynamicThreshold, error.Field);
    }

    [Fact]
    public async Task NoSource_SaysHowToAddOne()
    {
        var error = await Assert.ThrowsAsync<RequestException>(() =>
            AskAsync(new GroundingOptions(), new SearchingModel(Fact), Searching(Question))
        );
        Assert.Contains("formwork index", error.Message);
    }

    [Fact]
    public async Task NothingFound_IsReported()
    {
        GenerationResponse response = await AskAsync(new SearchingModel(Fact), Searching("Any volcanoes?"));

        Assert.Contains("found nothing", Assert.Single(response.Warnings).Message);
        Assert.Empty(response.Candidates[0].Supports);
    }

    [Fact]
    public async Task AFollowUp_IsSearchedInTheModelsWords()
    {
        var model = new SearchingModel("At noon.") { Queries = """{"queries":["ferry departure"]}""" };
        Message[] turns = [new(Role.User, "Is there a ferry?"), new(Role.Model, "Yes."), new(Role.User, "When?")];

        Assert.Equal(
            "Ferry",
            Assert.Single((await AskAsync(model, Searching("") with { Messages = turns })).Sources!.Chunks).Title
        );
    }

    [Fact]
    public async Task ResultsThatDoNotFit_AreLeftOutWithAWarning()
    {
        for (int number = 0; number < 5; number++)
        {
            Write($"harbour{number}.txt", string.Concat(Enumerable.Repeat($"Harbour dues are {number} marks. ", 25)));
        }

        GenerationResponse response = await AskAsync(
            new SearchingModel("Low.") { ContextSize = 2500 },
            Searching("Harbour dues?")
        );

        Assert.InRange(response.Sources!.Chunks.Count, 1, 4);
        Assert.Contains($"Only {response.Sources.Chunks.Count} of the", Assert.Single(response.Warnings).Message);
    }

    private static bool IsPlainlyNeeded(string prompt) =>
        prompt.Contains("mayor", StringComparison.Ordinal) || prompt.Contains("handbook", StringComparison.Ordinal);
}
