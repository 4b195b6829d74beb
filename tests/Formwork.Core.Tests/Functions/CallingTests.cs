using System.Text.Json;
using Formwork.Constraints;
using Formwork.Sample;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Functions;

/// <summary>A model without markers, which is asked for each part of a call.</summary>
public class CallingTests
{
    private static readonly FunctionDeclaration Weather = new("weather")
    {
        Description = "Today's weather.",
        Parameters = new(WeatherAgent.Parameters),
    };
    private static readonly FunctionDeclaration Clock = new("clock");
    private static readonly GenerationRequest Question = Request(
        "Which is colder?",
        new JsonFormat(WeatherAgent.Schema)
    ) with
    {
        Functions = [Clock, Weather],
    };

    private string _prompt = "";

    public static TheoryData<string> Schemas => [.. SchemaSpread.Schemas.Keys];

    [Fact]
    public async Task WithASchema_TheModelThinksOnceCallsTwiceAndThenAnswers()
    {
        await using IGenerator generator = Open(WeatherAgent.Reply);

        Candidate first = await generator.AnswerAsync(
            Question with
            {
                Thinking = new() { IncludeThoughts = true },
                Logprobs = 0,
            }
        );

        Assert.Equal((WeatherAgent.Thought, "", FinishReason.Stop), (first.Thought, first.Text, first.Reason));
        Assert.Equal(
            [("weather", """{"city": "Oslo"}"""), ("weather", """{"city": "Tromsø"}""")],
            first.Calls.Select(call => (call.Name, call.Arguments))
        );
        Assert.Equal(first.Tokens, first.Logprobs.Count);
        Assert.Matches("(?s)Today's weather.+Which is colder.+both cities", _prompt);

        Candidate second = await generator.AnswerAsync(
            Question with
            {
                Messages =
                [
                    .. Question.Messages,
                    new(Role.Model, first.Calls),
                    Result(new(null, "-9", first.Calls[1].Id)),
                    Result(new(null, "2", first.Calls[0].Id)),
                ],
            }
        );

        Assert.Equal((WeatherAgent.Answer, 0), (second.Text, second.Calls.Count));
        Assert.Matches("(?s)Oslo.+Tromsø.+weather returned: 2.+weather returned: -9", _prompt);
    }

    [Theory]
    [InlineData("Auto", null, "none", null)]
    [InlineData("Validated", null, "clock", "clock")]
    [InlineData("Any", null, "weather", "weather")]
    [InlineData("Any", "clock", "none", "clock")]
    [InlineData("Any", "weather", "clock", "weather")]
    [InlineData("None", null, "clock", null)]
    public async Task ModeAndAllowedNames_OverruleTheModel(string mode, string? allowed, string wish, string? expected)
    {
        await using IGenerator generator = Open(prompt =>
            prompt.Contains("Write the arguments", StringComparison.Ordinal) ? """{"city": "Oslo"}""" : wish
        );

        Candidate candidate = await generator.AnswerAsync(
            Question with
            {
                Format = AnswerFormat.Text,
                MaxOutputTokens = 30,
                Calling = new()
                {
                    Mode = Enum.Parse<CallingMode>(mode),
                    AllowedNames = allowed is null ? [] : [allowed],
                    AllowsSeveral = false,
                },
            }
        );

        Assert.Equal(
            (expected, expected is null ? wish : ""),
            (candidate.Calls.SingleOrDefault()?.Name, candidate.Text)
        );
    }

    [Theory]
    [MemberData(nameof(Schemas))]
    public async Task ArgumentsOfAModelThatBabbles_AreValidOrLeftOutAtAnyLimit(string name)
    {
        JsonElement inner = JsonElement.Parse(SchemaSpread.Schemas[name]);
        string schema =
            inner.TryGetProperty("properties", out _) || inner.GetRawText().Contains("$ref", StringComparison.Ordinal)
                ? inner.GetRawText()
                : $$"""{"type": "object", "properties": {"value": {{inner}} }, "required": ["value"]}""";
        await using IGenerator generator = Open(_ => "");
        GenerationRequest request = Request() with
        {
            Functions = [new("f") { Parameters = new(schema) }],
            Calling = new() { Mode = CallingMode.Any },
        };
        int least = (await generator.AssessAsync(request, Cancellation)).LeastTokens;

        foreach (int limit in (int[])[least, least + 3, least + 40])
        {
            Candidate candidate = await generator.AnswerAsync(request.Seeded(limit) with { MaxOutputTokens = limit });

            Assert.True(candidate.Calls.Count > 0 || candidate.Reason == FinishReason.MaxTokens);
            Assert.All(candidate.Calls, call => SchemaSpread.AssertValid(schema, call.Arguments));
            Assert.InRange(candidate.Tokens, 1, limit);
        }
    }

    [Theory]
    [InlineData(null, "{}")]
    [InlineData("""{"type": "object", "properties": {}}""", "{}")]
    [InlineData("""{"properties": {"a": {"const": 1}}, "required": ["a"]}""", """{"a":1}""")]
    [InlineData(
        """{"type": "OBJECT", "nullable": true, "properties": {"a": {"$ref": "#/$defs/A"}}, "required": ["a"], "$defs": {"A": {"const": 1}}}""",
        """{"a":1}"""
    )]
    public async Task Arguments_AreAlwaysAnObject(string? parameters, string expected)
    {
        await using IGenerator generator = Pipeline.Around(
            ScriptedModel.Believing(_ => [("null", 0.9), (expected, 0.1)], Methods.None).Open()
        );

        Candidate candidate = await generator.AnswerAsync(
            Request(limit: 60) with
            {
                Functions = [new("f") { Parameters = parameters is null ? null : new(parameters) }],
                Calling = new() { Mode = CallingMode.Any, AllowsSeveral = false },
            }
        );

        Assert.Equal(expected, JsonSerializer.Serialize(JsonElement.Parse(Assert.Single(candidate.Calls).Arguments)));
    }

    [Fact]
    public async Task ModelThatAlwaysWantsTheSameCall_MakesItOnceAndThenAnswers()
    {
        await using IGenerator generator = Open(prompt =>
            prompt.Contains("exactly one of", StringComparison.Ordinal) ? "weather"
            : prompt.Contains("Write the arguments", StringComparison.Ordinal)
                ? $$"""{"city":{{(prompt.Contains("the next", StringComparison.Ordinal) ? " " : "")}}"Oslo"}"""
            : WeatherAgent.Answer
        );

        FunctionCall call = Assert.Single((await generator.AnswerAsync(Question)).Calls);
        Message[] history = [.. Question.Messages, new(Role.Model, call), Result(new("weather", "2"))];

        Assert.Equal(WeatherAgent.Answer, (await generator.AnswerAsync(Question with { Messages = history })).Text);
        Assert.Single(
            (await generator.AnswerAsync(Question with { Messages = [.. history, new(Role.User, "And now?")] })).Calls
        );
    }

    [Theory]
    [InlineData(null, 32)]
    [InlineData(25, 2)]
    public async Task ModelThatNeverStopsCalling_IsStoppedAndThatIsSaid(int? limit, int mostCalls)
    {
        await using IGenerator generator = Open(prompt =>
            prompt.Contains("exactly one of", StringComparison.Ordinal)
                ? "weather"
                : $$"""{"city": "{{prompt.Length}}"}"""
        );

        Candidate candidate = await generator.AnswerAsync(Question with { MaxOutputTokens = limit });

        Assert.InRange(candidate.Calls.Count, mostCalls, mostCalls + (limit is null ? 0 : 1));
        Assert.Equal(FinishReason.MaxTokens, candidate.Reason);
        Assert.NotNull(candidate.Message);
        Assert.Distinct(candidate.Calls.Select(call => call.Id));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task CallThatTheLimitCuts_IsLeftOut(bool mustCall)
    {
        await using IGenerator generator = Open(prompt =>
            prompt.Contains("exactly one of", StringComparison.Ordinal)
                ? "weather"
                : """{"city": "Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch"}"""
        );

        Candidate candidate = await generator.AnswerAsync(
            Question with
            {
                MaxOutputTokens = 25,
                Calling = new() { Mode = mustCall ? CallingMode.Any : CallingMode.Auto },
            }
        );

        Assert.Equal((0, "", FinishReason.MaxTokens), (candidate.Calls.Count, candidate.Text, candidate.Reason));
        Assert.Contains("arguments of weather", candidate.Message);
    }

    [Fact]
    public async Task SampleModel_CallsOnceAndThenAnswers()
    {
        await using IGenerator generator = Pipeline.Around(SampleModel.Open());
        for (int seed = 0; seed < 10; seed++)
        {
            FunctionCall call = Assert.Single((await generator.AnswerAsync(Question.Seeded(seed))).Calls);
            Message[] history = [.. Question.Messages, new(Role.Model, call), Result(new(call.Name, "2"))];

            SchemaSpread.AssertValid(
                WeatherAgent.Schema,
                (await generator.AnswerAsync(Question.Seeded(seed) with { Messages = history })).Text
            );
        }
    }

    [Fact]
    public async Task BadRequest_IsRefusedBeforeTheModelRuns()
    {
        await using IGenerator generator = Open(WeatherAgent.Reply);
        var large = new FunctionDeclaration("large")
        {
            Parameters = new(
                """{"type": "object", "properties": {"a": {"type": "string", "minLength": 999}}, "required": ["a"]}"""
            ),
        };
        (GenerationRequest Request, RequestField Field, string Words)[] cases =
        [
            (Question with { Functions = [new("two words")] }, RequestField.Functions, "cannot be a function's name"),
            (Question with { Functions = [Clock, Clock] }, RequestField.Functions, "declared twice"),
            (
                Question with
                {
                    Functions = [.. Enumerable.Range(0, 513).Select(number => new FunctionDeclaration($"f{number}"))],
                },
                RequestField.Functions,
                "at most 512"
            ),
            (
                Question with
                {
                    Functions = [Clock with { Parameters = new("""{"type": "string"}""") }],
                },
                RequestField.Functions,
                "must be an object"
            ),
            (
                Question with
                {
                    Functions = [Clock with { ResponseSchema = "{" }],
                },
                RequestField.Functions,
                "result of 'clock'"
            ),
            (
                Question with
                {
                    Functions = [Weather, large],
                    MaxOutputTokens = 50,
                },
                RequestField.MaxOutputTokens,
                "arguments of large"
            ),
            (
                Question with
                {
                    Calling = new() { AllowedNames = ["wether"] },
                },
                RequestField.Calling,
                "'wether' is allowed, but not declared"
            ),
            (
                Question with
                {
                    Functions = [],
                    Calling = new() { Mode = CallingMode.Any },
                },
                RequestField.Calling,
                "none is declared"
            ),
            (
                Question with
                {
                    Messages = [Result(new(null, "2", "call_1"))],
                },
                RequestField.Messages,
                "no earlier call has its id"
            ),
            (
                Question with
                {
                    Messages = [new(Role.Model, new FunctionCall("clock", "[1]")), Result(new("clock", "2"))],
                },
                RequestField.Messages,
                "not a JSON object"
            ),
        ];

        foreach ((GenerationRequest request, RequestField field, string words) in cases)
        {
            RequestException refusal = await generator.RefusalAsync<RequestException>(
                request with
                {
                    Thinking = new() { Budget = 9 },
                }
            );
            Assert.Contains(words, refusal.Message);
            Assert.Equal(field, refusal.Field);
        }

        FunctionSchemaException broken = await generator.RefusalAsync<FunctionSchemaException>(
            Question with
            {
                Functions =
                [
                    Clock,
                    Weather with
                    {
                        Parameters = new("""{"properties": {"a": {"pattern": "("}}}""")
                        {
                            Dialect = SchemaDialect.Gemini,
                        },
                    },
                ],
            }
        );
        Assert.Equal((1, "/properties/a/pattern", ""), (broken.Index, broken.Cause.Pointer, _prompt));
    }

    private static Message Result(FunctionResult result) => new(Role.User, result);

    private IGenerator Open(Func<string, string> reply) =>
        Pipeline.Around(
            new ScriptedModel((prompt, written) => ScriptedModel.Rest(reply(_prompt = prompt), written)).Open()
        );
}
