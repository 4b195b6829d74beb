using Formwork.Code;
using Formwork.Grounding;
using Formwork.Hosted;
using static Formwork.Tests.Asking;

namespace Formwork.Tests;

[Collection(nameof(SharedSandbox))]
public sealed class CodeLoopTests(SharedSandbox shared)
{
    private static readonly string Summing = CodingModel.Summing("order.csv");

    [Fact]
    public async Task SumOfAColumn_ArrivesInTheSchemasField()
    {
        var model = new CodingModel(Summing);
        await using HostedToolLoop generator = Open(model);

        GenerationResponse response = await generator.RespondAsync(Asked() with { CandidateCount = 2 });

        Assert.All(response.Candidates, answer =>
        {
            Assert.Equal([$"code {Summing}", "Ok 122.85\n", CodingModel.Total], answer.Parts.Select(Show));
            Assert.Null(answer.Message);
        });
        Assert.Contains("in this order: order.csv.", model.Prompt);
        Assert.Equal(await generator.CountTokensAsync(Asked(), Cancellation), response.Usage.PromptTokens);
        Assert.True(response.Usage.ToolUsePromptTokens > 0);
    }

    [Fact]
    public async Task AfterAnError_TheModelThinksAndTriesAgain()
    {
        var model = new CodingModel("price = 2.5\ncount", "print(price * 4)");
        await using HostedToolLoop generator = Open(model);

        Candidate answer = await generator.AnswerAsync(Asked() with { Thinking = new() { IncludeThoughts = true } });

        Assert.Matches(
            """(?s)^Thought 0\.\|code price.*\|Failed .*NameError.*\|"""
                + """Thought 1\.\|code print.*\|Ok 10\.0\n\|Thought 2\.\|\{"total": 10\.0\}$""",
            string.Join('|', answer.Parts.Select(Show))
        );
        Assert.Contains("NameError", model.Prompt);
    }

    [Fact]
    public async Task Thoughts_ShareOneBudget()
    {
        var model = new CodingModel("print(1)", "print(2)")
        {
            Otherwise = prompt =>
                prompt.EndsWith("in plain sentences.", StringComparison.Ordinal)
                    ? string.Join(' ', Enumerable.Range(0, 100))
                    : null,
        };
        await using HostedToolLoop generator = Open(model);

        Candidate answer = await generator.AnswerAsync(Asked() with { Thinking = new() { Budget = 20 } });

        Assert.Equal((20, """{"total": 2}"""), (answer.ThoughtTokens, answer.Text));
    }

    [Theory]
    [InlineData("1 / 0 # ", 6, "last code failed")]
    [InlineData("1 + ", 10, "after 10 runs")]
    public async Task ModelThatNeverStops_IsMadeToAnswer(string code, int runs, string note)
    {
        await using HostedToolLoop generator = Open(
            new CodingModel([.. Enumerable.Range(0, 20).Select(number => code + number)])
            {
                Answer = _ => CodingModel.Total,
            }
        );

        Candidate answer = await generator.AnswerAsync(Asked());

        Assert.Equal((runs, CodingModel.Total), (answer.Parts.OfType<CodeResultPart>().Count(), answer.Text));
        Assert.Contains(note, answer.Message);
    }

    [Fact]
    public async Task CodeCutByTheTokenLimit_IsNotRunAndTheAnswerIsValid()
    {
        await using HostedToolLoop generator = Open(new CodingModel(Summing));

        Candidate answer = await generator.AnswerAsync(Asked() with { MaxOutputTokens = 20 });

        Assert.Equal(["""{"total": 0}"""], answer.Parts.Select(Show));
        Assert.Contains("was not run", answer.Message);
    }

    [Fact]
    public async Task FileAndOutputBeyondTheContext_AreShortenedOnlyForTheModel()
    {
        string rows = string.Concat(Enumerable.Range(1, 20_000).Select(number => $"part {number},{number}\n"));
        await using HostedToolLoop generator = Open(
            new CodingModel("print(open('order.csv').read()[:60000])", Summing)
        );

        GenerationResponse response = await generator.RespondAsync(Asked($"item,amount\n{rows}"));

        Candidate answer = response.Candidates[0];
        Assert.Equal("""{"total": 200010000}""", answer.Text);
        Assert.Equal(60_001, answer.Parts.OfType<CodeResultPart>().First().Output.Length);
        Assert.Contains("only the start", Assert.Single(response.Warnings).Message);
        Assert.Contains("only a part", answer.Message);
    }

    [Fact]
    public async Task Code_SeesWhatASearchFound()
    {
        var model = new CodingModel("print(41 * 3)")
        {
            Otherwise = prompt =>
                prompt.Contains("search queries", StringComparison.Ordinal) ? """{"queries":["amount"]}"""
                : prompt.Contains("A bolt costs 41", StringComparison.Ordinal) ? null
                : "none",
        };
        IGenerator engine = Pipeline.Around(model.Open());
        await using var generator = new HostedToolLoop(
            new CodeLoop(engine, shared.Sandbox),
            [new Searcher(engine, [new PriceList()], alwaysSearches: true)]
        );

        Candidate answer = await generator.AnswerAsync(Asked() with { Search = new() });

        Assert.IsType<SearchPart>(answer.Parts[0]);
        Assert.Equal(["code print(41 * 3)", "Ok 123\n", """{"total": 123}"""], answer.Parts.Skip(1).Select(Show));
    }

    [Fact]
    public async Task CallersFunction_IsCalledWithTheResultAndTheTurnIsReplayed()
    {
        static bool Has(string prompt, string text) => prompt.Contains(text, StringComparison.Ordinal);
        var model = new CodingModel(Summing)
        {
            Otherwise = prompt =>
                !Has(prompt, "returned: 122.85") || Has(prompt, "pay returned") ? null
                : Has(prompt, "Which function") ? "pay"
                : Has(prompt, "call of pay") ? CodingModel.Total
                : null,
        };
        await using HostedToolLoop generator = Open(model);
        GenerationRequest request = Asked() with
        {
            Functions = [new FunctionDeclaration("pay") { Parameters = new JsonFormat(CodingModel.Schema) }],
        };

        Candidate calling = await generator.AnswerAsync(request);
        Candidate answer = await generator.AnswerAsync(
            request with
            {
                RunsCode = false,
                Messages =
                [
                    .. request.Messages,
                    new Message(Role.Model, calling.Parts),
                    new Message(Role.User, new FunctionResult("pay", "paid")),
                ],
            }
        );

        Assert.Equal([$"code {Summing}", "Ok 122.85\n", $"pay {CodingModel.Total}"], calling.Parts.Select(Show));
        Assert.Equal([CodingModel.Total], answer.Parts.Select(Show));
        Assert.Matches("(?s)I call run_python.*returned: 122.85.*I call pay.*returned: paid", model.Prompt);
    }

    [Fact]
    public async Task ModelThatMustCall_RunsCodeOnceAndAnswers()
    {
        await using HostedToolLoop generator = Open(
            new CodingModel(Summing)
            {
                Otherwise = prompt => prompt.Contains("Which function", StringComparison.Ordinal) ? "none" : null,
            }
        );

        GenerationResponse response = await generator.RespondAsync(
            Asked() with
            {
                Calling = new() { Mode = CallingMode.Any },
            }
        );

        Assert.Equal(CodingModel.Total, response.Candidates[0].Text);
        Assert.Empty(response.Warnings);
    }

    [Theory]
    [InlineData("../../etc/My order.CSV", null, "My_order.CSV")]
    [InlineData("..", "text/csv; charset=utf-8", "input_file_0.csv")]
    [InlineData("Счёт.pdf", "application/pdf", "Счёт.pdf.txt")]
    public void Files_GetPlainNamesOfTheirOwn(string name, string? type, string expected)
    {
        var file = new DocumentPart("a") { Name = name, MediaType = type };

        CodeFile[] files = CodeFile.Of([new Message(Role.User, file, file)]);

        Assert.Equal(expected, files[0].Name);
        Assert.NotEqual(expected, files[1].Name);
    }

    private static GenerationRequest Asked(string order = CodingModel.Order) =>
        Request(format: new JsonFormat(CodingModel.Schema)) with
        {
            RunsCode = true,
            Messages =
            [
                new Message(
                    Role.User,
                    new TextPart("Add up the amounts."),
                    new DocumentPart(order) { Name = "order.csv" }
                ),
            ],
        };

    private static string Show(MessagePart part) =>
        part switch
        {
            CodePart code => $"code {code.Code}",
            CodeResultPart result => $"{result.Outcome} {result.Output}",
            FunctionCall call => $"{call.Name} {call.Arguments}",
            ThoughtPart thought => thought.Text,
            _ => ((TextPart)part).Text,
        };

    private HostedToolLoop Open(CodingModel model) =>
        new(new CodeLoop(Pipeline.Around(model.Open()), shared.Sandbox), []);

    private sealed class PriceList : ISearchSource
    {
        public Task<IReadOnlyList<Passage>> SearchAsync(string query, int count, CancellationToken cancellationToken) =>
            Task.FromResult<IReadOnlyList<Passage>>([new("file:///prices.md", "Amounts", "A bolt costs 41 cents.")]);
    }
}
