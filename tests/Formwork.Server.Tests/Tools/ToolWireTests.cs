using Formwork.Thinking;

namespace Formwork.Server.Tests;

/// <summary>Thoughts and calls on the three routes.</summary>
public sealed class ToolWireTests : ServerTest
{
    private const string Gemini = $$"""
        {contents: {parts: {text: 'Which is colder?'} }, tools: {functionDeclarations: {name: 'weather', parametersJsonSchema: {{WeatherAgent.Parameters}} } },
         generationConfig: {thinkingConfig: {includeThoughts: true}, responseMimeType: 'application/json', responseJsonSchema: {{WeatherAgent.Schema}} } }
        """;

    private const string Interaction = $$"""
        model: 'scripted', tools: [{type: 'function', name: 'weather', parameters: {{WeatherAgent.Parameters}} }],
        generation_config: {thinking_level: 'low', thinking_summaries: 'auto'}, response_format: {{WeatherAgent.Schema}}
        """;

    private const string Completion = $$"""
        model: 'scripted', messages: [{role: 'user', content: 'Which is colder?'}], reasoning_effort: 'low',
        tools: [{type: 'function', function: {name: 'weather', parameters: {{WeatherAgent.Parameters}} } }], response_format: {type: 'json_object'}
        """;

    private static readonly string[] Cities =
    [
        .. new[] { "Oslo", "Tromsø" }.Select(city => new JsonObject { ["city"] = city }.ToJsonString()),
    ];

    [Theory]
    [InlineData(Generate, Gemini, "candidates.0.finishReason", "STOP", "usageMetadata.thoughtsTokenCount")]
    [InlineData(Streamed, Gemini, "candidates.0.finishReason", "STOP", "usageMetadata.thoughtsTokenCount")]
    [InlineData(
        InteractionsPath,
        $"{{{Interaction}, input: 'Which is colder?'}}",
        "status",
        "requires_action",
        "usage.total_thought_tokens"
    )]
    [InlineData(
        InteractionsPath,
        $"{{{Interaction}, input: 'Which is colder?', stream: true}}",
        "interaction.status",
        "requires_action",
        "interaction.usage.total_thought_tokens"
    )]
    [InlineData(
        Chat,
        $"{{{Completion}}}",
        "choices.0.finish_reason",
        "tool_calls",
        "usage.completion_tokens_details.reasoning_tokens"
    )]
    [InlineData(Chat, $"{{{Completion}, stream: true}}", "choices.0.finish_reason", "tool_calls", null)]
    public async Task EveryRoute_GivesTheThoughtItsSignatureAndBothCalls(
        string path,
        string body,
        string endField,
        string end,
        string? tokensField
    )
    {
        Reply reply = await (await StartAgentAsync()).PostAsync(path, body);

        Assert.Equal(
            (WeatherAgent.Thought, "", end, ""),
            (reply.Thought, reply.Answer, reply[endField], reply.Warnings)
        );
        Assert.Equal(Cities, reply.Arguments);
        Assert.Contains(Convert.ToBase64String(ThoughtSignature.Create(WeatherAgent.Thought)), reply.Body);
        Assert.True(tokensField is null || reply.Number(tokensField) > 0);
    }

    [Theory]
    [InlineData(Generate)]
    [InlineData(Streamed)]
    public async Task Gemini_PutsTheSignatureOnTheFirstCallAndCountsAllTokens(string path)
    {
        Reply reply = await (await StartAgentAsync()).PostAsync(path, Gemini);

        JsonNode[] parts = [.. reply.Chunks.SelectMany(Reply.PartsOf)];
        Assert.Equal(
            [true, false],
            parts.Where(part => part["functionCall"] is not null).Select(part => part["thoughtSignature"] is not null)
        );
        Assert.All(reply.Chunks, chunk => Assert.NotEmpty(Reply.PartsOf(chunk)));
        Assert.Equal(
            new[] { "prompt", "candidates", "thoughts" }.Sum(kind => reply.Number($"usageMetadata.{kind}TokenCount")),
            reply.Number("usageMetadata.totalTokenCount")
        );
    }

    [Fact]
    public async Task StoredInteraction_GoesOnFromItsCallsAfterARestart()
    {
        Reply first = await (await StartAgentAsync()).PostAsync(
            InteractionsPath,
            $"{{{Interaction}, input: 'Which is colder?'}}"
        );
        await StopAsync();
        Caller caller = await StartAgentAsync();

        Reply second = await caller.PostAsync(
            InteractionsPath,
            $$"""
            { {{Interaction}}, previous_interaction_id: '{{first["id"]}}', input: [
              {type: 'function_result', call_id: '{{first[
                "steps.2.id"
            ]}}', result: [{type: 'text', text: 'No station.'}], is_error: true},
              {type: 'function_result', call_id: '{{first["steps.1.id"]}}', result: {degrees: 2} }] }
            """
        );

        Assert.Equal(first.Body, (await caller.GetAsync($"{InteractionsPath}/{first["id"]}")).Body);
        Assert.Equal((WeatherAgent.Answer, "completed"), (second.Answer, second["status"]));
        Assert.Matches("(?s)colder\\?.+Oslo.+Tromsø.+returned: {\"degrees\":2}.+returned: Error: No station", Prompt);
        Assert.Equal(
            "function_result",
            (await caller.GetAsync($"{InteractionsPath}/{second["id"]}?include_input=true"))["input.1.type"]
        );
    }

    [Fact]
    public async Task InteractionStream_GoesOnFromAnyEventWithNothingLostOrRepeated()
    {
        Caller caller = await StartAgentAsync();
        Reply live = await caller.PostAsync(
            InteractionsPath,
            $"{{{Interaction}, input: 'Which is colder?', stream: true}}"
        );
        static IEnumerable<string?> Others(IEnumerable<JsonNode> events) =>
            events.Where(item => Reply.At(item, "delta.type") != "thought_summary").Select(item => item.ToJsonString());

        Assert.Equal(
            ["thought", "function_call", "function_call"],
            live.Chunks.Select(item => Reply.At(item, "step.type")).OfType<string>()
        );
        foreach ((int index, JsonNode seen) in live.Chunks[..^1].Index())
        {
            Reply rest = await caller.GetAsync(
                $"{InteractionsPath}/{live["interaction.id"]}?stream=true&last_event_id={seen["event_id"]}"
            );

            Assert.Equal(
                WeatherAgent.Thought,
                string.Concat(live.Chunks[..(index + 1)].Select(item => Reply.At(item, "delta.content.text")))
                    + rest.Thought
            );
            Assert.Equal(Others(live.Chunks[(index + 1)..]), Others(rest.Chunks));
        }
    }

    [Fact]
    public async Task OlderFunctions_GetOneCallInTheOlderForm()
    {
        Caller caller = await StartAgentAsync();
        const string Functions =
            $$"""model: 'scripted', functions: [{name: 'weather', parameters: {{WeatherAgent.Parameters}} }]""";

        Reply first = await caller.PostAsync(
            Chat,
            $"{{{Functions}, function_call: {{name: 'weather'}}, messages: {{role: 'user', content: 'Oslo?'}} }}"
        );
        Reply second = await caller.PostAsync(
            Chat,
            $$"""
            { {{Functions}}, messages: [{role: 'user', content: 'Oslo?'}, {{first[
                "choices.0.message"
            ]}}, {role: 'function', name: 'weather', content: '2'}] }
            """
        );

        Assert.Equal(
            ("function_call", """{"city": "Oslo"}"""),
            (first["choices.0.finish_reason"], first["choices.0.message.function_call.arguments"])
        );
        Assert.Equal(WeatherAgent.Answer, second.Answer);
    }

    [Theory]
    [InlineData("parallel_tool_calls: false", 1)]
    [InlineData("tool_choice: {type: 'function', function: {name: 'weather'}}", 1)]
    [InlineData(
        "tool_choice: {type: 'allowed_tools', allowed_tools: {mode: 'required', tools: [{type: 'function', function: {name: 'weather'}}]}}",
        2
    )]
    [InlineData("tool_choice: 'none'", 0)]
    public async Task ChatOptions_BoundTheCalls(string option, int calls) =>
        Assert.Equal(
            Cities[..calls],
            (await (await StartAgentAsync()).PostAsync(Chat, $"{{{Completion}, {option}}}")).Arguments
        );

    [Theory]
    [InlineData("skip_thought_signature_validator", false)]
    [InlineData("Y29udGV4dF9lbmdpbmVlcmluZ19pc190aGVfd2F5X3RvX2dv", false)]
    [InlineData("RldUAf//", true)]
    [InlineData("not base64!", true)]
    public async Task SignatureThatIsNotOurs_IsPassedOver(string signature, bool isReported)
    {
        Reply reply = await (await StartWritingAsync("Cold.")).PostAsync(
            Generate,
            $$"""
            {contents: [{parts: {text: 'Oslo?'} }, {role: 'model', parts: {functionCall: {name: 'weather'}, thoughtSignature: '{{signature}}'} },
              {role: 'function', parts: {functionResponse: {name: 'weather', response: {degrees: 2} } } }] }
            """
        );

        Assert.Equal(
            ("Cold.", isReported),
            (reply.Answer, reply.Warnings.Contains("contents[1].parts.thoughtSignature", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData(
        "tools: [{functionDeclarations: [{name: 'a'}, {name: 'b', parameters: {type: 'OBJECT', properties: {c: {pattern: '('}}}}]}]",
        "tools[0].functionDeclarations[1].parameters: ",
        "/properties/c/pattern"
    )]
    [InlineData(
        "tools: {functionDeclarations: {name: 'a', parameters: {}, parametersJsonSchema: {}}}",
        "tools.functionDeclarations.parameters: ",
        "is set too"
    )]
    [InlineData(
        "tools: {functionDeclarations: {name: 'a', paramters: {}}}",
        "tools.functionDeclarations.paramters: ",
        "parameters"
    )]
    [InlineData("tools: {functionDeclarations: {description: 'a'}}", "tools.functionDeclarations.name: ", "required")]
    [InlineData(
        "toolConfig: {functionCallingConfig: {mode: 'any'}}",
        "toolConfig.functionCallingConfig: ",
        "none is declared"
    )]
    [InlineData(
        "generationConfig: {thinkingConfig: {thinkingBudget: -5}}",
        "generationConfig.thinkingConfig.thinkingBudget: ",
        "-1"
    )]
    [InlineData(
        "generationConfig: {thinkingConfig: {thinkingBudget: 5, thinkingLevel: 'LOW'}}",
        "generationConfig.thinkingConfig.thinkingLevel: ",
        "only one"
    )]
    public async Task BadField_IsNamed(string fields, string place, string words)
    {
        string message = (
            await (await StartAsync()).PostAsync(Streamed, $"{{contents: {{parts: {{text: 'a'}}}}, {fields}}}")
        ).Error(400);

        Assert.StartsWith(place, message);
        Assert.Contains(words, message[place.Length..]);
    }

    [Theory]
    [InlineData("{functionCall: {name: 'a', args: [1]}}", "Give an object")]
    [InlineData("{functionCall: {name: 'a', args: {b: '\\ud800'}}}", "surrogate")]
    [InlineData("{functionCall: {name: 'a'}, text: 'b'}", "exactly one of")]
    [InlineData("{functionResponse: {response: {}}}", "has no name")]
    public async Task BadPart_IsRefused(string part, string words) =>
        Assert.Contains(words, (await (await StartAsync()).PostAsync(Generate, Asking(part))).Error(400));

    private Task<Caller> StartAgentAsync() => StartAsync(Replying(WeatherAgent.Reply).Open());
}
