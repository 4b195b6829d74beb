using System.Text;
using Formwork.Tests;
using Google.GenAI;
using Google.GenAI.Types;
using static Formwork.Server.Tests.OutsideProgram;

namespace Formwork.Server.Tests;

/// <summary>Code execution through the SDKs. Each test has one server, since a sandbox is slow to start.</summary>
public sealed class CodeWireTests : ServerTest
{
    private const string Model = "gemini-2.5-flash";

    private static readonly string Summing = CodingModel.Summing("input_file_0.csv");

    [Fact]
    public async Task Google_ReadsThePartsWholeAndStreamedAndSendsThemBack()
    {
        var model = new CodingModel("1 / 0", Summing);
        using var client = new Client(
            vertexAI: false,
            apiKey: Key,
            httpOptions: new HttpOptions { BaseUrl = (await StartCodingAsync(model)).Url }
        );
        var config = new GenerateContentConfig
        {
            Tools = [new Tool { CodeExecution = new ToolCodeExecution() }],
            ResponseMimeType = "application/json",
            ResponseJsonSchema = JsonNode.Parse(CodingModel.Schema),
            ThinkingConfig = new ThinkingConfig { IncludeThoughts = true },
        };
        var question = new Content
        {
            Role = "user",
            Parts =
            [
                new Part { Text = "Add up the amounts." },
                new Part
                {
                    InlineData = new() { MimeType = "text/csv", Data = Encoding.UTF8.GetBytes(CodingModel.Order) },
                },
            ],
        };

        Content whole = (await client.Models.GenerateContentAsync(Model, question, config, Cancellation))
            .Candidates![0]
            .Content!;
        List<Content> chunks = await client
            .Models.GenerateContentStreamAsync(Model, question, config, Cancellation)
            .Select(chunk => chunk.Candidates![0].Content!)
            .ToListAsync(Cancellation);

        foreach (List<Content> turn in new[] { [whole], chunks })
        {
            Assert.Equal(
                $"Thought 0.<PYTHON 1 / 0><OUTCOME_FAILED>"
                    + $"Thought 1.<PYTHON {Summing}><OUTCOME_OK>Thought 2.{CodingModel.Total}",
                string.Concat(turn.SelectMany(content => content.Parts!).Select(Show))
            );
            List<Content> history =
            [
                question,
                .. turn,
                new() { Role = "user", Parts = [new Part { Text = "Again." }] },
            ];
            await client.Models.GenerateContentAsync(Model, history, cancellationToken: Cancellation);
            Assert.Matches(
                @"(?s)1 / 0.*ZeroDivisionError.*DictReader.*returned: 122\.85.*total.*Again\.",
                model.Prompt
            );
        }
    }

    [Fact]
    public async Task JavaScriptSdks_ReadTheCodeOnEveryRoute() =>
        Assert.Matches(
            "(?m)^\\S+ pass [1-9]",
            await RunNodeAsync(
                await StartCodingAsync(new CodingModel("print(6 * 7)")),
                "tests/Formwork.Server.Tests/JavaScript",
                "code.js"
            )
        );

    [Theory]
    [InlineData(Generate, "{contents: {parts: {text: 'a'}}, tools: [{code_execution: {}}]}")]
    [InlineData(InteractionsPath, "{model: 'gemini-2.5-flash', input: 'a', tools: [{type: 'code_execution'}]}")]
    public async Task ServerThatDoesNotAllowCode_NamesTheFlag(string path, string body) =>
        Assert.Matches(@"^tools\[0\].*--allow-code", (await (await StartAsync()).PostAsync(path, body)).Error(400));

    [Fact]
    public async Task ResultWithoutItsCode_IsRefused()
    {
        const string Body = """
            {contents: [{parts: {text: 'a'}},
            {role: 'model', parts: {codeExecutionResult: {output: '1'}}}, {parts: {text: 'b'}}]}
            """;

        Assert.Contains("does not follow its code", (await (await StartAsync()).PostAsync(Generate, Body)).Error(400));
    }

    private static string Show(Part part) =>
        part.Text
        ?? (
            part.ExecutableCode is { } code
                ? $"<{code.Language?.Value} {code.Code}>"
                : $"<{part.CodeExecutionResult!.Outcome?.Value}>"
        );

    private Task<Caller> StartCodingAsync(CodingModel model)
    {
        CodingModel.RequireSandbox();
        Options = Options with { AllowCode = true, ApiKeys = [Key] };
        Sources = Sources with { Code = new() { Processes = 1 } };
        return StartAsync(model.Open());
    }
}
