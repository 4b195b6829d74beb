using Formwork.Code;
using Formwork.Decoding;
using static Formwork.Tests.Asking;

namespace Formwork.Llama.Tests;

/// <summary>
/// A turn that a model with markers would write in one go comes out the same when it is written in steps.
/// </summary>
public class NativeTurnTests(TestModels models)
{
    private const string City =
        """{"type": "object", "properties": {"city": {"type": "string"}}, "required": ["city"]}""";
    private const string QwenThought = "<think>\nTwo cities.\n</think>\n\n";
    private const string QwenCalls = """
        <tool_call>
        {"name": "weather_now", "arguments": {"city": "Oslo"}}
        </tool_call>
        <tool_call>
        {"name": "weather", "arguments": {"city": "Alta"}}
        </tool_call><|im_end|>
        """;

    private const string GemmaThought = "<|channel>thought\nTwo cities.\n<channel|>";
    private const string GemmaFirstCall = """<|tool_call>call:weather_now{city:<|"|>Oslo<|"|>}<tool_call|>""";

    private static readonly GenerationRequest Question = Request(limit: 200) with
    {
        Thinking = new() { IncludeThoughts = true },
        Functions = [new("weather") { Parameters = new(City) }, new("weather_now") { Parameters = new(City) }],
    };

    [Theory]
    [InlineData(TestModels.Qwen, true, "")]
    [InlineData(TestModels.Qwen, false, "")]
    [InlineData(TestModels.Qwen, false, "Let me look.\n")]
    [InlineData(TestModels.Gemma, true, "")]
    [InlineData(TestModels.Gemma, false, "Let me look.")]
    public async Task ModelWritesItsMarker_ItCalls(string model, bool hasSchema, string words)
    {
        await using IGenerator generator =
            model == TestModels.Qwen
                ? Open(model, QwenThought + words + QwenCalls)
                : Open(
                    model,
                    GemmaThought + words + """<|tool_call>call:weather_now{"city": "Oslo"}""",
                    GemmaThought + words + GemmaFirstCall + """<|tool_call>call:weather{"city": "Alta"}""",
                    GemmaThought
                        + words
                        + GemmaFirstCall
                        + """<|tool_call>call:weather{city:<|"|>Alta<|"|>}<tool_call|><|tool_response>"""
                );

        Candidate candidate = await generator.AnswerAsync(
            Question with
            {
                Format = hasSchema ? new JsonFormat(City) : AnswerFormat.Text,
            }
        );

        Assert.Equal(
            ("Two cities.\n", words, FinishReason.Stop),
            (candidate.Thought, candidate.Text, candidate.Reason)
        );
        Assert.Equal(
            [("weather_now", """{"city": "Oslo"}"""), ("weather", """{"city": "Alta"}""")],
            candidate.Calls.Select(call => (call.Name, call.Arguments))
        );
    }

    [Theory]
    [InlineData(TestModels.Qwen, true)]
    [InlineData(TestModels.Qwen, false)]
    [InlineData(TestModels.Gemma, true)]
    [InlineData(TestModels.Gemma, false)]
    public async Task AfterAResult_ItSeesItsThoughtAgainAndAnswers(string model, bool hasSchema)
    {
        const string Answer = """{"city": "Oslo"}""";
        await using IGenerator generator = Open(
            model,
            model == TestModels.Qwen
                ? $"{QwenThought}{Answer}<|im_end|>"
                : $"<|channel>thought\nFirst Oslo.\n<channel|>{GemmaFirstCall}<|tool_response>response:weather_now{{value:<|\"|>{{\"degrees\": 2}}<|\"|>}}<tool_response|>{GemmaThought}{Answer}<turn|>"
        );

        Candidate candidate = await generator.AnswerAsync(
            Question with
            {
                Format = hasSchema ? new JsonFormat(City) : AnswerFormat.Text,
                Messages =
                [
                    .. Question.Messages,
                    new(Role.Model, new ThoughtPart("First Oslo."), new FunctionCall("weather_now", Answer, "a")),
                    new(Role.User, new FunctionResult(null, """{"degrees": 2}""", "a")),
                ],
            }
        );

        Assert.Equal(("Two cities.\n", Answer, 0), (candidate.Thought, candidate.Text, candidate.Calls.Count));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AModelThatCallsInXml_GetsValidArguments(bool hasSchema)
    {
        const string Opening = QwenThought + "<tool_call>\n<function=weather_now>\n";
        await using IGenerator generator = OpenWith(
            "qwen3_6",
            "<|im_start|>assistant\n",
            Opening + """{"city": "Oslo"}""",
            Opening + "<parameter=city>\nOslo\n</parameter>\n</function>\n</tool_call><|im_end|>"
        );

        Candidate candidate = await generator.AnswerAsync(
            Question with
            {
                Format = hasSchema ? new JsonFormat(City) : AnswerFormat.Text,
            }
        );

        Assert.Equal(
            [("weather_now", """{"city": "Oslo"}""")],
            candidate.Calls.Select(call => (call.Name, call.Arguments))
        );
    }

    [Theory]
    [InlineData("""{"name": "weather", "parameters": {"city": "Oslo"}}""", true, 1)]
    [InlineData("""{"name": "weather", "parameters": {"city": "Oslo"}}""", false, 1)]
    [InlineData("""{"name": "Ada"}""", true, 0)]
    [InlineData("""{"name": "Ada"}""", false, 0)]
    public async Task AModelThatCallsInBareJson_CallsOnlyWhereItNamesAFunction(string script, bool isJson, int calls)
    {
        await using IGenerator generator = OpenWith(
            "llama3_1",
            "assistant<|end_header_id|>\n\n",
            script + "<|im_end|>"
        );

        Candidate candidate = await generator.AnswerAsync(
            Question with
            {
                Thinking = new(),
                Format = isJson ? AnswerFormat.AnyJson : AnswerFormat.Text,
            }
        );

        Assert.Equal((calls == 0 ? script : "", calls), (candidate.Text, candidate.Calls.Count));
    }

    [Theory]
    [InlineData("phi4-reasoning:14b", "<|im_sep|>", "<think>\nHm.\n</think>\n\n", "Hm.")]
    [InlineData("phi4-reasoning:14b", "<|im_sep|>", "", "")]
    [InlineData("exaone-deep:2.4b", "[|assistant|]", "<thought>\nHm.\n</thought>\n\n", "Hm.")]
    public async Task AThought_EndsWhereTheModelEndsIt_OrNeverBegins(
        string template,
        string opening,
        string start,
        string thought
    )
    {
        await using IGenerator generator = OpenWith(template, opening, $"{start}Oslo.<|im_end|>");

        Candidate candidate = await generator.AnswerAsync(Question with { Functions = [] });

        Assert.Equal((thought, "Oslo."), (candidate.Thought.Trim(), candidate.Text));
    }

    private IGenerator OpenWith(string template, string opening, params string[] scripts)
    {
        LLama.Native.SafeLlamaModelHandle weights = models.Tokenizer(TestModels.Qwen).Weights;
        ModelOptions options = TestModels.Options with
        {
            ChatTemplate = SharedTemplates.Read().First(each => each.Name == template).Source,
        };
        return Pipeline.Around(
            new LocalGenerator(
                "rehearsed",
                new RehearsedModel(weights, opening, scripts),
                new LlamaTokenizer(weights, options),
                options
            )
        );
    }

    [Theory]
    [InlineData(true, "")]
    [InlineData(false, "Let me see.")]
    public async Task Code_IsCalledInTheModelsOwnMarkersAndTheTurnGoesOn(bool hasSchema, string words)
    {
        const string Answer = """{"city": "Oslo"}""";
        string call = $"{GemmaThought}{words}<|tool_call>call:run_python";
        Prerequisites.Require(Sandbox.Missing is null, "Run 'dotnet run --project src/Formwork.Sandbox -- set-up'.");
        using var sandbox = new Sandbox(new SandboxLimits());
        await using var generator = new CodeLoop(
            Open(
                TestModels.Gemma,
                call + """{"code": "print('Os' + 'lo')"}""",
                $"{GemmaThought}<|tool_call>call:run_python{{code:<|\"|>print('Os' + 'lo')<|\"|>}}<tool_call|>"
                    + $"<|tool_response>response:run_python{{value:<|\"|>Oslo<|\"|>}}<tool_response|>"
                    + $"{GemmaThought}{Answer}<turn|>"
            ),
            sandbox
        );

        Candidate candidate = await generator.AnswerAsync(
            Question with
            {
                Functions = [],
                RunsCode = true,
                Format = hasSchema ? new JsonFormat(City) : AnswerFormat.Text,
            }
        );

        Assert.Equal("Oslo\n", Assert.Single(candidate.Parts.OfType<CodeResultPart>()).Output);
        Assert.Equal($"{words}\n{Answer}".Trim(), candidate.Text);
    }

    private IGenerator Open(string model, params string[] scripts)
    {
        var rehearsed = new RehearsedModel(
            models.Tokenizer(model).Weights,
            model == TestModels.Qwen ? "<|im_start|>assistant\n" : "<|turn>model\n",
            scripts
        );
        return Pipeline.Around(
            new LocalGenerator("rehearsed", rehearsed, models.Tokenizer(model).Tokenizer, TestModels.Options)
        );
    }
}
