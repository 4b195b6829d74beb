namespace Formwork.Remote.Tests.Mocks;

/// <summary>One engine's side of the wire, written from its source. Its model is called invented-7b.</summary>
internal abstract class Wire
{
    public const int PromptTokens = 21;

    public abstract string AnswerPath { get; }

    /// <summary>What follows the mock's URL in <c>--model</c>.</summary>
    public virtual string Suffix => "";

    public virtual string ContentType => "text/event-stream";

    public static Wire Of(string engine) =>
        engine switch
        {
            "ollama" => new OllamaWire(),
            "gemini" => new GeminiWire(),
            _ => new ChatWire(engine),
        };

    /// <summary>The body of any other route, or null for 404.</summary>
    public abstract object? Describe(string path);

    /// <summary>A field of the request that the engine does not define.</summary>
    public abstract string? FindUnknownField(JsonNode request);

    public abstract object Token(string text, bool isThought, (string Token, double Probability)[]? odds);

    public abstract IEnumerable<object> End(Script script);

    public abstract object Error(int status, string message, int? retryAfter);

    public virtual string Frame(string json) => $"data: {json}\n\n";

    public abstract JsonNode? SchemaOf(JsonNode request);

    protected static string? Unknown(JsonNode? fields, string known) =>
        fields?.AsObject().Select(field => field.Key).Except(known.Split(' ')).FirstOrDefault();

    protected static object[]? Logprobs(string text, (string Token, double Probability)[]? odds) =>
        odds is null
            ? null
            :
            [
                new
                {
                    token = text,
                    logprob = Math.Log(odds.Single(other => other.Token == text).Probability),
                    bytes = System.Text.Encoding.UTF8.GetBytes(text).Select(part => (int)part),
                    top_logprobs = odds.Select(other => new
                    {
                        token = other.Token,
                        logprob = Math.Log(other.Probability),
                    }),
                },
            ];
}

/// <summary>
/// vLLM at 002032e (entrypoints/openai/chat_completion/protocol.py), SGLang at 0037f30
/// (srt/entrypoints/openai/protocol.py) and llama-server at eaced9a (tools/server/server-common.cpp, server-task.cpp
/// and server-context.cpp).
/// </summary>
internal sealed class ChatWire(string engine) : Wire
{
    private const string Standard =
        "model messages stream stream_options max_tokens temperature top_p presence_penalty frequency_penalty seed stop logprobs top_logprobs response_format reasoning_effort";

    public override string AnswerPath => "/v1/chat/completions";

    public override object? Describe(string path) =>
        (path, engine) switch
        {
            ("/v1/models", "llama-server") => new
            {
                data = new[] { new { id = "/models/invented-7b.gguf", owned_by = "llamacpp" } },
            },
            ("/v1/models", _) => new
            {
                data = new[]
                {
                    new
                    {
                        id = "example/invented-7b",
                        owned_by = engine,
                        max_model_len = engine == "openai" ? (int?)null : 32_768,
                    },
                },
            },
            ("/props", "llama-server") => new
            {
                default_generation_settings = new { n_ctx = 32_768 },
                modalities = new
                {
                    vision = true,
                    audio = false,
                    video = false,
                },
                chat_template = "{% if enable_thinking %}<think>{% endif %}",
            },
            ("/tokenize", "vllm") or ("/v1/tokenize", "sglang") => new { count = PromptTokens },
            ("/v1/chat/completions/input_tokens", "llama-server") => new { input_tokens = PromptTokens },
            _ => null,
        };

    public override string? FindUnknownField(JsonNode request) =>
        Unknown(
            request,
            engine == "openai"
                ? Standard
                : $"{Standard} top_k repeat_penalty repetition_penalty cache_salt chat_template_kwargs continue_final_message add_generation_prompt"
        );

    public override object Token(string text, bool isThought, (string Token, double Probability)[]? odds) =>
        new
        {
            choices = new[]
            {
                new
                {
                    index = 0,
                    delta = new Dictionary<string, string>
                    {
                        [
                            !isThought ? "content"
                            : engine == "vllm" ? "reasoning"
                            : "reasoning_content"
                        ] = text,
                    },
                    logprobs = odds is null ? null : new { content = Logprobs(text, odds) },
                    finish_reason = (string?)null,
                },
            },
        };

    public override IEnumerable<object> End(Script script) =>
        [
            new
            {
                choices = new[]
                {
                    new
                    {
                        index = 0,
                        delta = new { },
                        finish_reason = script.Ending == Ending.Length ? "length" : "stop",
                    },
                },
            },
            new
            {
                choices = Array.Empty<object>(),
                usage = new
                {
                    prompt_tokens = PromptTokens,
                    completion_tokens = script.Pieces.Length + script.Thought.Length,
                },
            },
            "[DONE]",
        ];

    public override object Error(int status, string message, int? retryAfter) =>
        engine == "sglang"
            ? new
            {
                @object = "error",
                message,
                type = "BadRequestError",
                code = status,
            }
            : new
            {
                error = new
                {
                    message,
                    type = "invalid_request_error",
                    code = status,
                },
            };

    public override JsonNode? SchemaOf(JsonNode request) => request["response_format"]?["json_schema"]?["schema"];
}

/// <summary>Ollama 0.33.0-rc2 (api/types.go and server/routes.go).</summary>
internal sealed class OllamaWire : Wire
{
    public override string AnswerPath => "/api/chat";

    public override string ContentType => "application/x-ndjson";

    public override object? Describe(string path) =>
        path switch
        {
            "/v1/models" => new { data = new[] { new { id = "invented-7b", owned_by = "library" } } },
            "/api/version" => new { version = "0.33.0" },
            "/api/tags" => new { models = new[] { new { name = "invented-7b" } } },
            "/api/show" => new
            {
                capabilities = new[] { "completion", "vision", "thinking" },
                model_info = new Dictionary<string, int> { ["llama.context_length"] = 131_072 },
            },
            _ => null,
        };

    public override string? FindUnknownField(JsonNode request) =>
        Unknown(request, "model messages stream format options think truncate shift logprobs top_logprobs")
        ?? Unknown(
            request["options"],
            "num_ctx num_predict temperature top_k top_p presence_penalty frequency_penalty repeat_penalty seed stop"
        );

    public override object Token(string text, bool isThought, (string Token, double Probability)[]? odds) =>
        new
        {
            message = new
            {
                role = "assistant",
                content = isThought ? "" : text,
                thinking = isThought ? text : null,
            },
            done = false,
            logprobs = Logprobs(text, odds),
        };

    public override IEnumerable<object> End(Script script) =>
        [
            new
            {
                message = new { role = "assistant", content = "" },
                done = true,
                done_reason = script.Ending == Ending.Length ? "length" : "stop",
                prompt_eval_count = PromptTokens,
                eval_count = script.Pieces.Length + script.Thought.Length,
            },
        ];

    public override object Error(int status, string message, int? retryAfter) => new { error = message };

    public override string Frame(string json) => json + "\n";

    public override JsonNode? SchemaOf(JsonNode request) => request["format"];
}

/// <summary>The Gemini API's v1beta, as its protocol buffers and Google's SDKs define it.</summary>
internal sealed class GeminiWire : Wire
{
    public override string AnswerPath => "/v1beta/models/invented-7b:streamGenerateContent";

    public override string Suffix => "/v1beta/models/invented-7b";

    public override object? Describe(string path) =>
        path switch
        {
            "/v1beta/models/invented-7b" => new
            {
                name = "models/invented-7b",
                inputTokenLimit = 1_048_576,
                thinking = true,
            },
            "/v1beta/models/invented-7b:countTokens" => new { totalTokens = PromptTokens },
            _ => null,
        };

    public override string? FindUnknownField(JsonNode request) =>
        Unknown(request, "contents systemInstruction generationConfig")
        ?? Unknown(
            request["generationConfig"],
            "responseMimeType responseJsonSchema maxOutputTokens temperature topK topP presencePenalty frequencyPenalty seed stopSequences responseLogprobs logprobs thinkingConfig"
        );

    public override object Token(string text, bool isThought, (string Token, double Probability)[]? odds)
    {
        static object Candidate((string Token, double Probability) odds) =>
            odds.Probability == 1
                ? new { token = odds.Token }
                : new { token = odds.Token, logProbability = Math.Log(odds.Probability) };
        object? logprobsResult = odds is null
            ? null
            : new
            {
                chosenCandidates = new[] { Candidate(odds.Single(other => other.Token == text)) },
                topCandidates = new[] { new { candidates = odds.Select(Candidate) } },
            };
        return new
        {
            candidates = new[]
            {
                new
                {
                    content = new { role = "model", parts = new[] { new { text, thought = isThought } } },
                    logprobsResult,
                },
            },
        };
    }

    public override IEnumerable<object> End(Script script) =>
        [
            new
            {
                candidates = new[] { new { finishReason = script.Ending == Ending.Length ? "MAX_TOKENS" : "STOP" } },
                usageMetadata = new
                {
                    promptTokenCount = PromptTokens,
                    candidatesTokenCount = script.Pieces.Length,
                    thoughtsTokenCount = script.Thought.Length,
                },
            },
        ];

    public override object Error(int status, string message, int? retryAfter) =>
        new
        {
            error = new
            {
                code = status,
                message,
                details = retryAfter is null ? [] : new[] { new { retryDelay = $"{retryAfter}s" } },
            },
        };

    public override string Frame(string json) => $"data: {json}\r\n\r\n";

    public override JsonNode? SchemaOf(JsonNode request) => request["generationConfig"]?["responseJsonSchema"];
}
