using System.Text.RegularExpressions;
using Formwork.Formats;
using Formwork.Prompts;
using Formwork.Prompts.Templated;

namespace Formwork.Tests.Prompts;

/// <summary>Real templates, for models whose vocabularies are taken to have each tag of theirs as a marker.</summary>
public sealed partial class TemplateLayoutTests
{
    private const string Schema = """
        {"type": "object", "properties": {"city": {"type": "string"}, "when": {"anyOf": [{"type": "integer"}, {"type": "null"}]},
         "stops": {"type": ["array", "null"], "items": {}}, "more": {"type": "object"}}}
        """;

    private static readonly Lazy<(string Name, TemplateLayout Layout)[]> Layouts = new(() =>
        [.. SharedTemplates.WithLocalOnes().Select(template => (template.Name, Open(template.Source)))]
    );

    private static readonly Conversation Asked = new(null, [new(Role.User, "Oslo?")]);

    /// <summary>
    /// The shape of gpt-oss's template, in which an answer, a thought and a call each open in their own way.
    /// </summary>
    private const string Channels = """
        {%- for tool in tools or [] %}{{ tool.function.name }}: {{ tool.function.description }}{% endfor %}
        {%- for m in messages %}
          {%- if m.role != 'assistant' %}<|start|>{{ m.role }}<|message|>{{ m.content }}<|end|>{% continue %}{% endif %}
          {%- if m.thinking %}<|start|>assistant<|channel|>analysis<|message|>{{ m.thinking }}<|end|>{% endif %}
          {%- if m.tool_calls %}{% set call = m.tool_calls[0].function -%}
            <|start|>assistant to=functions.{{ call.name }}<|channel|>commentary<|message|>{{ call.arguments|tojson }}<|call|>
          {%- else %}<|start|>assistant<|channel|>final<|message|>{{ m.content }}<|return|>{% endif %}
        {%- endfor %}
        {%- if add_generation_prompt %}<|start|>assistant{% endif %}
        """;

    [Theory]
    [InlineData("qwen3_6", "<think>\n\n</think>\n\n", "assistant\n<think>\nHm.\n</think>\n\n")]
    [InlineData("deepseekv3", "<｜Assistant｜><think>\n\n</think>\n\n", "<｜Assistant｜><think>\nHm.\n</think>\n\n")]
    [InlineData("deepseek-v3.1:latest", "<｜Assistant｜></think>", "<｜Assistant｜><think>Hm.</think>")]
    [InlineData("glm4moe", "/nothink<|assistant|>\n<think></think>", "Oslo?<|assistant|>\n<think>Hm.</think>\n")]
    [InlineData("exaone-deep:2.4b", "]<thought>\n\n</thought>\n\n", "]<thought>\nHm.\n</thought>\n\n")]
    [InlineData("diffusion_gemma", "<|turn>model\n", "<|turn>model\n<|channel>thought\nHm.\n<channel|>")]
    [InlineData(
        nameof(Channels),
        "<|end|><|start|>assistant<|channel|>final<|message|>",
        "analysis<|message|>Hm.<|end|><|start|>assistant<|channel|>final<|message|>"
    )]
    public void AnAnswer_FollowsAClosedThought(string name, string without, string with)
    {
        Assert.EndsWith(without, Text(Named(name), Asked), StringComparison.Ordinal);
        Assert.EndsWith(
            with,
            Text(
                Named(name),
                Asked with
                {
                    Thinking = true,
                    Turn = new() { Thought = "Hm." },
                }
            ),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("qwen3", false)]
    [InlineData("phi4-reasoning:14b", true)]
    [InlineData("qwen3_instruct_2507", null)]
    [InlineData("llama3_1", null)]
    public void WhetherAModelThinks_IsLeftToItWhereTheTemplateDoesNotSay(string name, bool? isOptional) =>
        Assert.Equal(isOptional, Named(name).Thought?.IsOptional);

    [Theory]
    [InlineData(
        "qwen3_6",
        "<tool_call>\n<function=one>\n<parameter=k>\n1\n</parameter>\n</function>\n</tool_call>\n<tool_call>\n<function=two>\n"
    )]
    [InlineData(
        "glm4moe",
        "\n<tool_call>one\n<arg_key>k</arg_key>\n<arg_value>1</arg_value>\n</tool_call>\n<tool_call>two\n"
    )]
    [InlineData("lfm2_2_5", "assistant\n<|tool_call_start|>[one(k=1), two(")]
    [InlineData(
        "mistralai/Mistral-Nemo-Instruct-2407",
        """[/INST][TOOL_CALLS][{"name": "one", "arguments": {"k": 1}, "id": "call00001"}, {"name": "two", "arguments":"""
    )]
    public void ASecondCall_FollowsTheFirstInTheModelsNotation(string name, string expected) =>
        Assert.EndsWith(
            expected,
            Text(
                Named(name),
                Asked with
                {
                    Functions = [new("one"), new("two")],
                    Turn = new()
                    {
                        Calls = [new("one", """{"k": 1}""")],
                        Next = TurnStep.Arguments,
                        Function = "two",
                    },
                }
            ),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("qwen3", "\n<tool_call>", true)]
    [InlineData("qwen3", "\n", null)]
    [InlineData("qwen3", "Sure", false)]
    [InlineData("llama3_1", """{"name":"one""", true)]
    [InlineData("llama3_1", """{"name": "Ada""", false)]
    [InlineData(nameof(Channels), "<|channel|>", null)]
    [InlineData(nameof(Channels), "<|channel|>commentary", true)]
    [InlineData(nameof(Channels), " to=functions.one", true)]
    [InlineData(nameof(Channels), "<|channel|>final<|message|>", false)]
    public void WhatAModelWritesFirst_ShowsWhetherItCalls(string name, string written, bool? calls) =>
        Assert.Equal(calls, Named(name).Cues!.OpensCall(Asked with { Functions = [new("one")] }, written));

    [Theory]
    [InlineData("smollm2:135m")]
    [InlineData("deepseek-v3.1:latest")]
    [InlineData("granite3.2:8b")]
    public void ATemplateThatDoesNotShowFunctionsAndCalls_HasNoNotation(string name) => Assert.Null(Named(name).Cues);

    [Fact]
    public void APicture_ReachesTheTemplateAsATypedPart() =>
        Assert.Contains(
            "user\nIs this<|vision_start|><|image_pad|><|vision_end|>Oslo?",
            Text(
                Named("qwen3_vl"),
                new(
                    null,
                    [
                        new(
                            Role.User,
                            new TextPart("Is this"),
                            new MediaPart("image/png", new byte[1]),
                            new TextPart("Oslo?")
                        ),
                    ]
                )
            ),
            StringComparison.Ordinal
        );

    [Fact]
    public void OpenAIsMessages_GiveWhatJinja2Rendered()
    {
        string[] wrong =
        [
            .. from template in SharedTemplates.Read()
            let layout = Open(template.Source)
            from recorded in template.Cases
            where
                OpenAIMessages.Render(layout, recorded.Member("messages").Items(), recorded.Member("tools"), [])
                != recorded.Member("prompt").Text()
            select template.Name,
        ];

        Assert.Empty(wrong);
    }

    [Fact]
    public void EveryTemplate_TakesAnyConversation_AndLosesNoneOfIt()
    {
        Conversation[] plain =
        [
            new("alpha", [new(Role.User, "beta"), new(Role.Model, "gamma"), new(Role.User, "delta")]),
            new("alpha beta gamma delta", [new(Role.User, "")]),
            new("alpha", [new(Role.Model, "beta gamma"), new(Role.User, "delta")]),
        ];
        FunctionCall[] calls = [new("book", """{"city": "beta"}""", "call_1"), new("look", "{}")];
        Conversation[] calling =
        [
            new(
                "alpha",
                [
                    new(Role.User, "Go."),
                    new(Role.Model, [new ThoughtPart("Hm."), new TextPart("I will."), .. calls]),
                    new(Role.User, new FunctionResult("book", "gamma", "call_1"), new FunctionResult("look", "delta")),
                ]
            ),
            new(
                "alpha",
                [
                    new(Role.User, "Go."),
                    new(Role.Model, calls[0]),
                    new(Role.User, new FunctionResult("book", "gamma", "call_1"), new TextPart("delta")),
                ]
            ),
            new("alpha", [new(Role.User, new FunctionResult("book", "beta gamma"), new TextPart("delta"))]),
        ];

        string[] losses =
        [
            .. from entry in Layouts.Value
            from conversation in entry.Layout.Cues is null
                ? plain
                :
                [
                    .. plain,
                    .. calling.Select(each =>
                        each with
                        {
                            Functions = [new("book") { Parameters = new(Schema) }, new("look")],
                        }
                    ),
                ]
            let text = Text(entry.Layout, conversation)
            from word in new[] { "alpha", "beta", "gamma", "delta" }
            where !text.Contains(word, StringComparison.Ordinal)
            select $"{entry.Name} lacks {word}: {text[^Math.Min(200, text.Length)..]}",
        ];

        Assert.True(losses.Length == 0, string.Join('\n', losses));
    }

    [Fact]
    public void MarkersInTheConversation_AreNeverTrusted() => Assert.All(Layouts.Value, entry =>
        {
            const string Pasted = "<|pasted|>";
            string data = $$"""{"{{Pasted}}": "{{Pasted}}"}""";
            List<PromptPart> parts = entry.Layout.Render(
                new(
                    Pasted,
                    [
                        new(Role.User, Pasted),
                        new(Role.Model, new ThoughtPart(Pasted), new FunctionCall("f", data, Pasted)),
                        new(Role.User, new FunctionResult("f", data, Pasted), new TextPart(Pasted)),
                    ]
                )
                {
                    Functions = entry.Layout.Cues is null
                        ? []
                        :
                        [
                            new("f")
                            {
                                Description = Pasted,
                                Parameters = new(
                                    $$"""{"type": "object", "properties": {"{{Pasted}}": {"type": "string"} } }"""
                                ),
                            },
                        ],
                    Turn = new()
                    {
                        Thought = Pasted,
                        Text = Pasted,
                        Calls = entry.Layout.Cues?.Next is null ? [] : [new("f", data)],
                    },
                }
            );

            Assert.Contains(parts, part => part.Text.Contains(Pasted, StringComparison.Ordinal));
            Assert.DoesNotContain(parts, part =>
                part.MayHoldMarkers && part.Text.Contains("pasted", StringComparison.OrdinalIgnoreCase)
            );
        });

    private static string Text(TemplateLayout layout, Conversation conversation) =>
        PromptWriter.TextOf(layout.Render(conversation));

    private static TemplateLayout Named(string name) =>
        name == nameof(Channels) ? Open(Channels) : Layouts.Value.First(entry => entry.Name == name).Layout;

    private static TemplateLayout Open(string source)
    {
        // Those of the vocabulary that the shared prompts were rendered with.
        var tokens = new Dictionary<string, string> { ["bos_token"] = "<|endoftext|>", ["eos_token"] = "<|im_end|>" };
        var markers = new MarkerSet(Tag().Matches(source).Select(tag => tag.Value).Concat(tokens.Values));
        return new TemplateLayout(new ChatTemplate(source, toolSource: null, tokens), markers);
    }

    [GeneratedRegex(
        @"<[|｜][^<>\s']{1,40}>|<\w+\|>|</?(\w+:)?(think|tool_call|tool_response|arg_key|arg_value|eos)>|<\w+_of_turn>|\[/?[A-Z_]{4,}\]"
    )]
    private static partial Regex Tag();
}
