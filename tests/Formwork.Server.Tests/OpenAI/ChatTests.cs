namespace Formwork.Server.Tests;

public sealed class ChatTests : ServerTest
{
    [Fact]
    public async Task Messages_ReachTheModelInOrder()
    {
        Caller caller = await StartWritingAsync("Yes.");
        string file = await caller.UploadAsync("Four");
        Reply reply = await caller.PostAsync(
            "/v1beta/openai/chat/completions",
            $$$"""
            {model: 'models/gemini-2.5-flash', user: 'u', tools: [], logit_bias: {}, reasoning_effort: 'none', messages: [
              {role: 'developer', content: 'Be brief.'},
              {role: 'user', content: [{type: 'text', text: 'One'}, {type: 'file', file: {file_data: 'data:text/plain;base64,VHdv'}}]},
              {role: 'assistant', content: 'Three', refusal: null, tool_calls: null, annotations: [], parsed: {}},
              {role: 'user', content: [{type: 'file', file: {file_id: '{{{file}}}'}}]}]}
            """
        );

        Assert.Equal(("Yes.", "scripted", "stop"), (reply.Answer, reply["model"], reply["choices.0.finish_reason"]));
        Assert.Matches("(?s)Be brief\\..*One\n\nTwo.*Three.*Four", Prompt);
        Assert.Equal("\"user: Has no effect in Formwork.\"", reply.Warnings);
    }

    [Fact]
    public async Task JsonObjectAtTheTokenLimit_IsAClosedObject()
    {
        Reply reply = await (await StartWritingAsync("""{"a": "one two three four five six seven"}""")).PostAsync(
            Chat,
            Chatting("response_format: {type: 'json_object'}, max_tokens: 9")
        );

        Assert.StartsWith("one", (string)JsonNode.Parse(reply.Answer)!["a"]!);
        Assert.Equal("length", reply["choices.0.finish_reason"]);
        Assert.Contains("closed early", reply["choices.0.finish_message"]);
    }

    [Fact]
    public async Task Stream_EndsEachChoiceThenGivesUsageThenDone()
    {
        Reply reply = await (await StartWritingAsync("Yes.")).PostAsync(
            Chat,
            Chatting("n: 2, stream: true, stream_options: {include_usage: true}")
        );

        Assert.Equal(
            ["0", "1"],
            reply
                .Chunks.Where(chunk => Reply.At(chunk, "choices.0.finish_reason") == "stop")
                .Select(chunk => Reply.At(chunk, "choices.0.index"))
                .Order()
        );
        Assert.Equal(0, reply.Count("choices"));
        Assert.Equal(
            reply.Number("usage.total_tokens"),
            reply.Number("usage.prompt_tokens") + reply.Number("usage.completion_tokens")
        );
        Assert.EndsWith("data: [DONE]\r\n\r\n", reply.Body);
    }

    [Theory]
    [InlineData("temperature: 9", "temperature")]
    [InlineData("max_completion_tokens: 0", "max_completion_tokens")]
    [InlineData("top_logprobs: 2", "top_logprobs")]
    [InlineData(
        "response_format: {type: 'json_schema', json_schema: {name: 'a'}}",
        "response_format.json_schema.schema"
    )]
    [InlineData(
        "response_format: {type: 'json_schema', json_schema: {schema: {type: 'strng'}}}",
        "response_format.json_schema.schema"
    )]
    [InlineData("logit_bias: {'5': 100}", "logit_bias")]
    [InlineData("reasoning_effort: 'vast'", "reasoning_effort")]
    [InlineData(
        "extra_body: {google: {thinking_config: {thinking_budget: -9}}}",
        "extra_body.google.thinking_config.thinking_budget"
    )]
    [InlineData("guided_json: {}", "guided_json")]
    public async Task BadField_IsNamedAsTheParameter(string fields, string parameter)
    {
        Reply reply = await (await StartAsync()).PostAsync(Chat, Chatting(fields));

        Assert.StartsWith($"{parameter}: ", reply.Error(400));
        Assert.Equal((parameter, "invalid_request_error"), (reply["error.param"], reply["error.type"]));
    }

    private static string Chatting(string fields) =>
        $"{{model: 'gemini-2.5-flash', messages: [{{role: 'user', content: 'Hello.'}}], {fields}}}";
}
