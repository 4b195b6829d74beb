using System.Collections.Concurrent;
using System.Text;
using Formwork.Constraints;
using Formwork.Decoding;
using Formwork.Sample;
using Formwork.Scheduling;

namespace Formwork.Tests;

/// <summary>
/// A model that wants to write what a test tells it to, in the longest tokens that it can. It knows only the tokens
/// that it was fed, and fails a batch that llama.cpp would fail.
/// </summary>
/// <param name="script">From the prompt and the answer so far, the bytes that should come next; none to end the answer.</param>
internal sealed class ScriptedModel(Func<string, byte[], byte[]> script) : ITokenModel
{
    private static readonly Vocabulary Vocabulary = SampleTokenizer.Instance.Vocabulary;

    private readonly Dictionary<int, (int PromptLength, List<int> Tokens)> _sequences = [];
    private readonly SemaphoreSlim _steps = new(0);
    private BatchToken[] _batch = [];
    private volatile bool _isPaused;

    public int ContextSize { get; init; } = 8192;

    public int BatchSize { get; init; } = 512;

    public ConcurrentQueue<BatchToken[]> Batches { get; } = new();

    /// <summary>Completes when a batch reaches the paused model.</summary>
    public TaskCompletionSource Reached { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool IsDisposed { get; private set; }

    public static ScriptedModel Writing(string text) => new((_, written) => Rest(text, written));

    /// <summary>What is left of a text, or nothing if the answer has strayed from it.</summary>
    public static byte[] Rest(string text, byte[] written) =>
        Encoding.UTF8.GetBytes(text) is var whole && whole.AsSpan().StartsWith(written) ? whole[written.Length..] : [];

    public IGenerator Open(ModelOptions? options = null) => new LocalGenerator("scripted", this, SampleTokenizer.Instance, options ?? new ModelOptions());

    public void Pause() => _isPaused = true;

    public void Resume()
    {
        _isPaused = false;
        _steps.Release();
    }

    public void Begin(int sequence, AnswerPlan plan, int candidate) => _sequences.Add(sequence, (plan.Prompt.Length, []));

    public void Evaluate(ReadOnlySpan<BatchToken> batch, Func<bool> isAbandoned)
    {
        if (_isPaused)
        {
            Reached.TrySetResult();
            _steps.Wait(TimeSpan.FromSeconds(30));
        }

        _batch = batch.ToArray();
        Batches.Enqueue(_batch);
        foreach (BatchToken token in batch)
        {
            Assert.Equal(_sequences[token.Sequence].Tokens.Count, token.Position);
            _sequences[token.Sequence].Tokens.Add(token.Token);
        }

        Assert.InRange(batch.Length, 1, BatchSize);
        Assert.InRange(_sequences.Values.Sum(sequence => sequence.Tokens.Count), 1, ContextSize);
    }

    public ReadOnlySpan<float> GetLogits(int index)
    {
        Assert.True(_batch[index].WantsLogits);
        (int promptLength, List<int> tokens) = _sequences[_batch[index].Sequence];
        byte[] wanted = script(Encoding.UTF8.GetString(BytesOf(tokens[..promptLength])), BytesOf(tokens[promptLength..]));
        float[] logits = new float[Vocabulary.Count];
        for (int token = 0; token < logits.Length; token++)
        {
            logits[token] = wanted.AsSpan().StartsWith(Vocabulary[token]) ? 100 * Vocabulary[token].Length : 0;
        }

        logits[SampleTokenizer.EndToken] = wanted.Length == 0 ? 100 : 0;
        return logits;
    }

    public void Clear(int sequence) => _sequences.Remove(sequence);

    public void Dispose()
    {
        IsDisposed = true;
        _steps.Dispose();
    }

    private static byte[] BytesOf(List<int> tokens)
    {
        var bytes = new List<byte>();
        tokens.ForEach(token => bytes.AddRange(Vocabulary[token]));
        return [.. bytes];
    }
}
