using System.IO.Compression;
using System.Text;

namespace Formwork.Server.Tests;

public sealed class BodyTests : ServerTest
{
    [Theory]
    [InlineData("{\"text\": \"one\r\n\ttwo\",}", "one\n\ttwo")]
    [InlineData("""{'text': 'it\'s "so" // not /* a comment'}""", """it's "so" // not /* a comment""")]
    [InlineData("{ // it's a comment\n text : /* \" */ \"a\\\\\", thought: null}", "a\\")]
    [InlineData("""{"inline_data": {"mime_type": "text/plain", "data": "Pz8_Pj4-fg"}}""", "???>>>~")]
    [InlineData("""{"inlineData": {"mimeType": "TEXT/CSV", "data": "Pz8/\nPj4+fg=="}}""", "???>>>~")]
    [InlineData("""{"inlineData": {"mimeType": "text/plain; charset=windows-1252", "data": "NSCA"}}""", "5 €")]
    [InlineData("""{"inlineData": {"mimeType": "application/vnd.ms-excel", "data": "//5hADsAYgA="}}""", "a;b")]
    public async Task LenientSpelling_IsRead(string part, string text)
    {
        (await (await StartWritingAsync("Yes.")).PostAsync(Generate, Asking(part))).Ok();

        Assert.Contains($"\n{text}\n", Prompt.ReplaceLineEndings("\n") + "\n");
    }

    [Theory]
    [InlineData("utf-8", "\uFEFF")]
    [InlineData("utf-16", "\uFEFF")]
    [InlineData("utf-16BE", "")]
    [InlineData("iso-8859-1", "")]
    public async Task BodyInAnotherEncoding_IsRead(string encoding, string mark)
    {
        byte[] body = Encoding.GetEncoding(encoding).GetBytes(mark + Asking("{text: 'Zoë'}"));
        (
            await (await StartWritingAsync("Yes.")).SendAsync(
                "POST",
                Generate,
                body,
                mark.Length > 0 ? [] : [$"Content-Type: application/json; charset={encoding}"]
            )
        ).Ok();

        Assert.Contains("Zoë", Prompt);
    }

    [Theory]
    [InlineData("", "contents: There is nothing to answer")]
    [InlineData("[]", "one JSON object")]
    [InlineData("{contents: {parts: {text: 'a\nb'}}\n oops}", "line 3, after ")]
    [InlineData("{contents: {parts: {text: 'open", "Invalid JSON payload")]
    [InlineData("{content: []}", "content: Unknown field. Did you mean 'contents'?")]
    [InlineData("{contents: 'Hello'}", "contents: Give an object, not the string 'Hello'.")]
    [InlineData("{contents: [{parts: []}]}", "contents[0].parts: Give at least one part")]
    [InlineData("{contents: [{parts: [{}]}]}", "contents[0].parts[0]: A part has exactly one")]
    [InlineData(
        "{contents: {role: 'assistant', parts: {text: 'a'}}}",
        "contents.role: 'assistant' is not one of user, model."
    )]
    [InlineData("{contents: {parts: {text: ['a']}}}", "contents.parts.text: Give a string, not a list.")]
    [InlineData("{contents: {parts: {text: '\\ud83e'}}}", "half of a surrogate pair")]
    [InlineData("{'\\ud83e': 1}", "half of a surrogate pair")]
    [InlineData("{generationConfig: {}, generation_config: {}}", "generation_config: This field is given twice")]
    [InlineData(
        "{contents: {parts: {inlineData: {mimeType: 'text/plain', data: '*'}}}}",
        "inlineData.data: This is not base64"
    )]
    [InlineData(
        "{contents: {parts: {inlineData: {mimeType: 'text/plain', data: '77u/DQo='}}}}",
        "inlineData.data: The file is empty"
    )]
    [InlineData("{contents: {parts: {inlineData: {mimeType: 'text/plain', data: 'NSCA'}}}}", "charset=windows-1252")]
    [InlineData(
        "{contents: {parts: {inlineData: {mimeType: 'text/plain', data: 'JVBERi0xLjc='}}}}",
        "damaged or incomplete PDF"
    )]
    [InlineData(
        "{contents: {parts: {inlineData: {mimeType: 'text/plain; charset=klingon', data: 'YQ'}}}}",
        "'klingon' is not known"
    )]
    public async Task BadBody_IsRefusedWithItsPlace(string body, string expected) =>
        Assert.Contains(expected, (await (await StartAsync()).PostAsync(Generate, body)).Error(400));

    [Theory]
    [InlineData("temperature: 3", "temperature", "from 0 to 2")]
    [InlineData("top_p: 'NaN'", "top_p", "Give a number")]
    [InlineData("topK: 1.5", "topK", "whole number")]
    [InlineData("presencePenalty: 9", "presencePenalty", "from -2 to 2")]
    [InlineData("frequency_penalty: -9", "frequency_penalty", "from -2 to 2")]
    [InlineData("candidateCount: 0", "candidateCount", "from 1 to 8")]
    [InlineData("maxOutputTokens: 0", "maxOutputTokens", "at least 1")]
    [InlineData("maxOutputTokens: 1e10", "maxOutputTokens", "32 bits")]
    [InlineData("logprobs: 3", "logprobs", "needs generationConfig.responseLogprobs")]
    [InlineData(
        "responseMimeTyp: 'application/json', responseSchema: {}",
        "responseMimeTyp",
        "Did you mean 'responseMimeType'?"
    )]
    [InlineData("responseSchema: {type: 'STRING'}", "responseMimeType", "not supported with text/plain")]
    [InlineData("responseMimeType: 'application/xml'", "responseMimeType", "text/plain, application/json, text/x.enum")]
    [InlineData(
        "responseMimeType: 'application/json', responseSchema: {}, responseJsonSchema: {}",
        "responseSchema",
        "Omit this"
    )]
    [InlineData(
        "responseMimeType: 'application/json', responseJsonSchema: '{}'",
        "responseJsonSchema",
        "as a JSON object"
    )]
    [InlineData("responseMimeType: 'text/x.enum'", "responseJsonSchema", "needs a schema")]
    [InlineData(
        "responseMimeType: 'text/x.enum', responseSchema: {type: 'ARRAY', items: {enum: ['a']}}",
        "responseSchema",
        "needs values"
    )]
    public async Task BadOption_IsRefusedByItsOwnSpelling(string config, string field, string expected)
    {
        Reply reply = await (await StartAsync()).PostAsync(Streamed, With(config));

        Assert.Contains(expected, reply.Error(400));
        Assert.Equal($"generationConfig.{field}", reply["error.details.0.fieldViolations.0.field"]);
    }

    [Fact]
    public async Task SchemaThatCannotBeEnforced_IsRefusedUnlessTheServerIsLenient()
    {
        string body = With(
            """responseMimeType: 'application/json', responseJsonSchema: {properties: {twin: {type: 'string', pattern: '(a+)\\1'}}}"""
        );
        Reply refusal = await (await StartAsync()).PostAsync(Generate, body);
        Options = Options with { Lenient = true };

        Assert.StartsWith(
            "generationConfig.responseJsonSchema: Schema at /properties/twin/pattern",
            refusal.Error(400)
        );
        Assert.Equal("/properties/twin/pattern", refusal["error.details.0.metadata.pointer"]);
        Assert.Contains(
            "/properties/twin/pattern",
            (await (await StartAsync()).PostAsync(Generate, body)).Ok().Warnings
        );
    }

    [Theory]
    [InlineData("tools: [{codeExecution: {}}]", "--allow-code")]
    [InlineData("tools: {google_search: {search_types: {image_search: {}}}}", "image search")]
    [InlineData("generationConfig: {responseModalities: ['AUDIO']}", "audio output")]
    [InlineData("systemInstruction: {parts: {inlineData: {mimeType: 'video/mp4', data: ''}}}", "video/mp4")]
    [InlineData(
        "systemInstruction: {parts: {inlineData: {mimeType: 'application/wasm', data: ''}}}",
        "application/wasm"
    )]
    [InlineData("systemInstruction: {parts: {fileData: {fileUri: 'gs://bucket/a.txt'}}}", "Cloud Storage")]
    public async Task OptionThatCannotBeHonoured_IsRefusedByName(string field, string feature) =>
        (
            await (await StartAsync()).PostAsync(Generate, $"{{contents: {{parts: {{text: 'a'}}}}, {field}}}")
        ).AssertUnsupported(feature);

    [Theory]
    [InlineData(
        "tools: [], toolConfig: {functionCallingConfig: {mode: 'AUTO'}}, safetySettings: [], cachedContent: null, model: 'models/a'",
        ""
    )]
    [InlineData(
        "tools: [{functionDeclarations: []}], generationConfig: {thinkingConfig: {thinkingBudget: 0, includeThoughts: false}, topK: 40.0, seed: '7'}",
        ""
    )]
    [InlineData(
        "safety_settings: [{category: 'HARM_CATEGORY_HARASSMENT', threshold: 'OFF'}]",
        "\"safety_settings: Has no effect in Formwork.\""
    )]
    [InlineData(
        "tools: {functionDeclarations: {name: 'f'}}, toolConfig: {functionCallingConfig: {mode: 'NONE'}}",
        "\"tools: Has no effect, since calls are turned off.\""
    )]
    [InlineData("generationConfig: {thinkingConfig: {thinkingLevel: 'MINIMAL'}}", "")]
    [InlineData(
        "generationConfig: {temperature: 0, top_k: 5}",
        "\"generationConfig.top_k: Top-k has no effect at temperature 0.\""
    )]
    public async Task OptionThatAsksForNothingOrHasNoEffect_IsAcceptedAndReported(string fields, string warnings) =>
        Assert.Equal(
            warnings,
            (await (await StartAsync()).PostAsync(Streamed, $"{{contents: {{parts: {{text: 'a'}}}}, {fields}}}"))
                .Ok()
                .Warnings
        );

    [Fact]
    public async Task ManyOddWarnings_StayOneShortAsciiHeader()
    {
        string keys = string.Concat(Enumerable.Range(0, 200).Select(index => $"'é\\r\\n\"{index}': 1,"));
        string warnings = (
            await (await StartAsync()).PostAsync(
                Generate,
                With($"responseMimeType: 'application/json', responseJsonSchema: {{{keys}}}")
            )
        )
            .Ok()
            .Warnings;

        Assert.Matches("^[ -~]{1000,3200}$", warnings);
        Assert.Contains("\\u00e9\\u000d\\u000a\\\"0", warnings);
        Assert.EndsWith(" more are not shown.\"", warnings);
    }

    [Fact]
    public async Task BodyPastALimit_IsRefused()
    {
        Options = Options with { MaxRequestBytes = 3_000_000 };
        Caller caller = await StartAsync();
        string large = Asking($"{{text: '{new string('a', 3_000_000)}'}}");

        Assert.Contains("limit of 3 MB", (await caller.PostAsync(Generate, large + large + large)).Error(413));
        Assert.Contains(
            "limit of 3 MB",
            (await caller.SendAsync("POST", Generate, Gzip(large), "Content-Encoding: gzip")).Error(413)
        );
        Assert.Contains("512 levels", (await caller.PostAsync(Generate, new string('[', 100_000))).Error(400));
        Assert.Contains(
            "1000000 JSON values",
            (await caller.PostAsync(Generate, $"{{a: [{string.Concat(Enumerable.Repeat("0,", 1_000_000))}]}}")).Error(
                400
            )
        );
        Assert.Contains(
            "Content-Encoding",
            (await caller.PostAsync(Generate, Hello, "Content-Encoding: gzip")).Error(400)
        );
        (await caller.SendAsync("POST", Generate, Gzip(Hello), "Content-Encoding: gzip")).Ok();
    }

    [Fact]
    public async Task RouteThatIsNotServed_SaysSo()
    {
        Caller caller = await StartAsync();

        (await caller.PostAsync("/v1/batchPredictionJobs", "{}")).AssertUnsupported("batch jobs");
        (await caller.PostAsync("/v1beta/tunedModels", "{}")).AssertUnsupported("tuning");
        Assert.Contains(
            "There is no route POST /v1beta/v1beta/",
            (await caller.PostAsync("/v1beta" + Generate, Hello)).Error(404, "NOT_FOUND")
        );
        Assert.Contains("Use POST", (await caller.GetAsync(Chat)).Error(405));
    }

    private static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
        {
            stream.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }
}
