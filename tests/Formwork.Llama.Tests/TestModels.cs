using System.Collections.Concurrent;
using Formwork.Llama.Tests;
using LLama.Native;

[assembly: AssemblyFixture(typeof(TestModels))]

namespace Formwork.Llama.Tests;

/// <summary>The shared models, each loaded once for all tests.</summary>
public sealed class TestModels : IAsyncDisposable
{
    public const string Real = "smollm2-135m-instruct.gguf";
    public const string Qwen = "hollow-qwen3.gguf";
    public const string Gemma = "hollow-gemma4.gguf";
    public const string Phi = "hollow-phi3.gguf";

    private readonly ConcurrentDictionary<string, Lazy<Task<IGenerator>>> _generators = new();
    private readonly ConcurrentDictionary<
        string,
        Lazy<(SafeLlamaModelHandle Weights, LlamaTokenizer Tokenizer)>
    > _tokenizers = new();

    public static TheoryData<string> All => [Real, Qwen, Gemma, Phi];

    /// <summary>llama.cpp's threads spin while they wait, which starves the tests that run beside them.</summary>
    internal static ModelOptions Options { get; } = new() { Threads = 1 };

    public static string PathOf(string model) =>
        Prerequisites.Shared(model == Real ? $"models/{model}" : $"hollow-models/{model}");

    /// <summary>The text of some tokens, markers included.</summary>
    public static string TextOf(SafeLlamaModelHandle weights, IEnumerable<int> tokens)
    {
        byte[] buffer = new byte[256];
        return System.Text.Encoding.UTF8.GetString([
            .. tokens.SelectMany(token => buffer[..(int)weights.TokenToSpan(token, buffer, special: true)]),
        ]);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (Lazy<Task<IGenerator>> generator in _generators.Values)
        {
            await (await generator.Value).DisposeAsync();
        }

        foreach (Lazy<(SafeLlamaModelHandle Weights, LlamaTokenizer)> loaded in _tokenizers.Values)
        {
            loaded.Value.Weights.Dispose();
        }
    }

    internal Task<IGenerator> GeneratorAsync(string model) =>
        _generators.GetOrAdd(PathOf(model), path => new(() => LlamaModel.OpenAsync(path, Options))).Value;

    internal (SafeLlamaModelHandle Weights, LlamaTokenizer Tokenizer) Tokenizer(string model) =>
        _tokenizers
            .GetOrAdd(PathOf(model), path => new(() =>
                {
                    SafeLlamaModelHandle weights = LlamaModel.LoadWeights(path, Options, CancellationToken.None);
                    return (weights, new LlamaTokenizer(weights, Options));
                }))
            .Value;
}
