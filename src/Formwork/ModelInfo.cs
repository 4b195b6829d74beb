namespace Formwork;

/// <summary>What an edge may say about a model.</summary>
/// <param name="Name">A GGUF file's name without its extension, or <c>sample</c>.</param>
/// <param name="ContextSize">The most tokens that a prompt and its answer may have together.</param>
internal sealed record ModelInfo(string Name, int ContextSize);
