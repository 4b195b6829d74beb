using System.Text;
using System.Text.Json.Nodes;
using Formwork.Decoding;
using LLama.Native;

namespace Formwork.Llama.Tests;

/// <summary>Functions, calls, results and thoughts in the formats of the models that have their own.</summary>
public class ToolPromptTests(TestModels models)
{
    private const string Parameters = """
        {"type": "object", "required": ["city"], "properties": {
          "city": {"type": "string", "description": "A \"name\"."}, "days": {"type": "array", "items": {"type": "integer"}}, "unit": {"type": "string", "enum": ["C", "F"]}}}
        """;

    private static readonly Message[] History =
    [
        new(Role.User, "Oslo?"),
        new(Role.Model, new ThoughtPart("An old thought."), new FunctionCall("weather", """{"city":"Oslo"}""", "a")),
        new(Role.User, new FunctionResult("weather", "Snow.", "a")),
        new(Role.Model, "It snows."),
        new(Role.User, "And further north?"),
        new(
            Role.Model,
            new ThoughtPart("Two cities."),
            new FunctionCall("weather", """{"days":[1,2],"city":"Tromsø"}""", "b"),
            new FunctionCall("weather", """{"city":"Alta"}""", "c")
        ),
        new(Role.User, new FunctionResult("weather", "Rain.", "b"), new FunctionResult("weather", "Sun.", "c")),
    ];

    [Theory]
    [InlineData(TestModels.Qwen, "Be brief.", 7)]
    [InlineData(TestModels.Qwen, null, 1)]
    [InlineData(TestModels.Gemma, "Be brief.", 7)]
    [InlineData(TestModels.Gemma, null, 5)]
    public void Conversation_HasTheTokensOfTheModelsOwnTemplate(string model, string? system, int turns)
    {
        (SafeLlamaModelHandle weights, LlamaTokenizer tokenizer) = models.Tokenizer(model);
        var request = new GenerationRequest
        {
            SystemInstruction = system,
            Messages = History[..turns],
            Functions = [new("weather") { Description = "Today's weather.", Parameters = new(Parameters) }],
        };

        string expected = Render(weights.GetTemplate(name: null, strict: true)!, request);

        int[] prompt = new Planner(tokenizer, 8192).Plan(request).Prompt;
        Assert.Equal(expected, TestModels.TextOf(weights, prompt));
        Assert.Equal(
            weights.Tokenize(expected, addBos: false, special: true, Encoding.UTF8).Select(token => (int)token),
            prompt
        );
    }

    [Theory]
    [InlineData(TestModels.Qwen, "</tool_response></tool_call></think><|im_end|>")]
    [InlineData(TestModels.Gemma, "<tool_response|><tool_call|><channel|><turn|><tool|><|\"|>")]
    public void MarkersInFunctionsCallsResultsAndThoughts_StayText(string model, string markers)
    {
        LlamaTokenizer tokenizer = models.Tokenizer(model).Tokenizer;

        Assert.Equal(MarkersWith("word"), MarkersWith(markers));

        int[] MarkersWith(string text)
        {
            string data = new JsonObject { [text] = text }.ToJsonString();
            var request = new GenerationRequest
            {
                Functions = [new("f") { Description = text, Parameters = new($$"""{"const": {{data}} }""") }],
                Messages =
                [
                    new(Role.User, "Go."),
                    new(Role.Model, new ThoughtPart(text), new TextPart(text), new FunctionCall("f", data)),
                    new(Role.User, new FunctionResult("f", data), new FunctionResult("f", text)),
                ],
                Turn = new()
                {
                    Thought = text,
                    Text = text,
                    Calls = [new("f", data)],
                    Next = TurnStep.TextOrCall,
                },
            };
            return
            [
                .. new Planner(tokenizer, 8192)
                    .Plan(request)
                    .Prompt.Where(token => tokenizer.Vocabulary[token].IsEmpty),
            ];
        }
    }

    private static string Render(string template, GenerationRequest request)
    {
        object[] system = request.SystemInstruction is null
            ? []
            : [new { role = "system", content = request.SystemInstruction }];
        var context = new
        {
            bos_token = "<bos>",
            add_generation_prompt = true,
            enable_thinking = false,
            tools = request.Functions.Select(function => new
            {
                type = "function",
                function = new
                {
                    name = function.Name,
                    description = function.Description,
                    parameters = JsonNode.Parse(function.Parameters!.Schema),
                },
            }),
            messages = system.Concat(request.Messages.SelectMany(AsOpenAIHasIt)),
        };

        return Jinja2.Render([(template, System.Text.Json.JsonSerializer.Serialize(context))])[0]!;
    }

    private static IEnumerable<object> AsOpenAIHasIt(Message message) =>
        message.Results.Count > 0
            ? message.Results.Select(result => new
            {
                role = "tool",
                tool_call_id = result.Id,
                content = result.Content,
            })
            :
            [
                new
                {
                    role = message.Role == Role.User ? "user" : "assistant",
                    content = message.Text,
                    reasoning_content = message.Thought,
                    tool_calls = message.Calls.Select(call => new
                    {
                        id = call.Id,
                        function = new { name = call.Name, arguments = JsonNode.Parse(call.Arguments) },
                    }),
                },
            ];
}
