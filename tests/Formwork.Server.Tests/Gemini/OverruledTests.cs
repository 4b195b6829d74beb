namespace Formwork.Server.Tests;

/// <summary>Each route names an overruled field, though no explanation was asked for.</summary>
public sealed class OverruledTests : ServerTest
{
    private const string Schema = """{"type": "object", "properties": {"n": {"type": "integer", "maximum": 100}}}""";
    private const string Report = """{"overruled":[{"pointer":"/n","cause":"SCHEMA","wanted":"150"}]}""";
    private const string Asked =
        """ "model": "gemini-2.5-flash", "messages": [{"role": "user", "content": "Hello."}] """;

    [Fact]
    public async Task Answer_HasTheReportInItsMessageAndAsData()
    {
        Caller caller = await StartWritingAsync("""{"n":150}""");
        string gemini = With($"\"responseMimeType\": \"application/json\", \"responseJsonSchema\": {Schema}");
        string format = $$"""
            {{Asked}},
            "response_format": {"type": "json_schema", "json_schema": {"name": "a", "schema": {{Schema}} } }
            """;

        Reply[] replies =
        [
            await caller.PostAsync(Generate, gemini),
            await caller.PostAsync(Streamed, gemini),
            await caller.PostAsync(Chat, $"{{{format}}}"),
            await caller.PostAsync(Chat, $"{{{format}, \"stream\": true}}"),
        ];
        Reply interaction = await caller.PostAsync(InteractionsPath, Interacting($"\"response_format\": {Schema}"));

        Assert.All(replies, reply =>
            Assert.Contains($"\"formwork\":{Report}", reply.Ok().Body, StringComparison.Ordinal)
        );
        Assert.All([.. replies, interaction], reply =>
            Assert.Contains("Overruled at /n:", reply.Body, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Argument_IsReportedWithItsCall()
    {
        Caller caller = await StartWritingAsync("""{"n":150}""");

        Reply reply = await caller.PostAsync(
            Chat,
            $$"""
            { {{Asked}}, "tool_choice": "required", "parallel_tool_calls": false,
              "tools": [{"type": "function", "function": {"name": "count", "parameters": {{Schema}} } }] }
            """
        );

        Assert.Equal("/n", reply.Ok()["choices.0.formwork.overruled.0.pointer"]);
        Assert.Equal(reply["choices.0.message.tool_calls.0.id"], reply["choices.0.formwork.overruled.0.callId"]);
    }
}
