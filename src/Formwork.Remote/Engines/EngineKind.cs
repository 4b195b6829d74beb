using Formwork.Remote.Transport;

namespace Formwork.Remote.Engines;

/// <summary>A kind of server.</summary>
/// <param name="Word">What names it before a URL.</param>
/// <param name="Name">What messages call it.</param>
/// <param name="Owner">The <c>owned_by</c> that it lists its models with, where that shows it.</param>
/// <param name="Create">Makes what speaks to it.</param>
internal sealed record EngineKind(string Word, string Name, string? Owner, Func<Fleet, ServedModel, Engine> Create)
{
    public static EngineKind Vllm { get; } =
        new("vllm", "vLLM", "vllm", (fleet, model) => new VllmEngine(fleet, model));

    public static EngineKind Sglang { get; } =
        new("sglang", "SGLang", "sglang", (fleet, model) => new SglangEngine(fleet, model));

    public static EngineKind LlamaServer { get; } =
        new("llama-server", "llama-server", "llamacpp", (fleet, model) => new LlamaServerEngine(fleet, model));

    public static EngineKind Ollama { get; } =
        new("ollama", "Ollama", null, (fleet, model) => new OllamaEngine(fleet, model));

    public static EngineKind Gemini { get; } =
        new("gemini", "Gemini", null, (fleet, model) => new GeminiEngine(fleet, model));

    public static EngineKind OpenAI { get; } =
        new("openai", "an OpenAI-compatible server", null, (fleet, model) => new ChatEngine(fleet, model));

    public static IReadOnlyList<EngineKind> All { get; } = [Vllm, Sglang, LlamaServer, Ollama, Gemini, OpenAI];
}
