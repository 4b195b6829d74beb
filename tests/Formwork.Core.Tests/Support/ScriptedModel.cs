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
/// <param name="script">
/// From the prompt and the answer so far, the bytes that should come next; none to end the answer.
/// </param>
internal sealed class ScriptedModel(Func<string, byte[], byte[]> script) : ITokenModel
{
    private static readonly Vocabulary Vocabulary = SampleTokenizer.Instance.Vocabulary;

    private readonly Dictionary<int, List<Cell>> _sequences = [];
    private readonly List<int[]> _prompts = [];
    private readonly SemaphoreSlim _steps = new(0);
    private BatchToken[] _batch = [];
    private volatile bool _isPaused;

    public int ContextSize { get; init; } = 8192;

    public int BatchSize { get; init; } = 512;

    /// <summary>None by default, so that an answer is written just as its script spells it.</summary>
    public Methods Methods { get; init; }

    public int SpareLanes { get; init; } = 8;

    public int Reach { get; init; } = int.MaxValue;

    /// <summary>
    /// From the prompt and the answer so far, texts that could come next and their probabilities. It replaces the
    /// script.
    /// </summary>
    public Func<string, string, IEnumerable<(string Next, double Probability)>>? Odds { get; init; }

    public ConcurrentQueue<BatchToken[]> Batches { get; } = new();

    /// <summary>Completes when a batch reaches the paused model.</summary>
    public TaskCompletionSource Reached { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool IsDisposed { get; private set; }

    public static ScriptedModel Writing(string text) => new((_, written) => Rest(text, written));

    /// <summary>
    /// A model that writes each of some whole answers with its probability, which may depend on the prompt.
    /// </summary>
    public static ScriptedModel Believing(
        Func<string, (string Answer, double Probability)[]> answers,
        Methods methods = Methods.All,
        int reach = int.MaxValue
    ) =>
        new((_, _) => [])
        {
            Methods = methods,
            Reach = reach,
            SpareLanes = reach == int.MaxValue ? 8 : Roster.CostlySpareLanes(new ModelOptions().Parallel),
            Odds = (prompt, written) =>
                answers(prompt)
                    .Where(each => each.Answer.StartsWith(written, StringComparison.Ordinal))
                    .Select(each => (each.Answer[written.Length..], each.Probability)),
        };

    /// <summary>What is left of a text, or nothing if the answer has strayed from it.</summary>
    public static byte[] Rest(string text, byte[] written) =>
        Encoding.UTF8.GetBytes(text) is var whole && whole.AsSpan().StartsWith(written) ? whole[written.Length..] : [];

    public IGenerator Open(ModelOptions? options = null) =>
        new LocalGenerator("scripted", this, SampleTokenizer.Instance, options ?? new ModelOptions());

    public void Pause() => _isPaused = true;

    public void Resume()
    {
        _isPaused = false;
        _steps.Release();
    }

    public void Begin(int sequence, AnswerPlan plan, int candidate) =>
        _prompts.AddRange(plan.EmptyPrompt is { } empty ? [empty.Value, plan.Prompt] : [plan.Prompt]);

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
            Assert.Equal(CellsOf(token.Sequence).Count, token.Position);
            CellsOf(token.Sequence).Add(new Cell(token.Token));
        }

        Assert.InRange(batch.Length, 1, BatchSize);
        Assert.InRange(
            _sequences.Count == 1 || Methods == Methods.None
                ? _sequences.Values.Sum(cells => cells.Count)
                : _sequences.Values.SelectMany(cells => cells).Distinct().Count(),
            1,
            ContextSize
        );
    }

    public ReadOnlySpan<float> GetLogits(int index)
    {
        Assert.True(_batch[index].WantsLogits);
        int[] tokens = [.. CellsOf(_batch[index].Sequence).Take(_batch[index].Position + 1).Select(cell => cell.Token)];
        int promptLength = _prompts.Where(prompt => tokens.AsSpan().StartsWith(prompt)).Max(prompt => prompt.Length);
        (string prompt, byte[] written) = (
            Encoding.UTF8.GetString(BytesOf(tokens[..promptLength])),
            BytesOf(tokens[promptLength..])
        );
        return Odds is null
            ? Wanting(script(prompt, written))
            : Weighing(Odds(prompt, Encoding.UTF8.GetString(written)));
    }

    public void Clear(int sequence) => _sequences.Remove(sequence);

    public void Copy(int source, int target, int length) => _sequences.Add(target, Beginning(source, length));

    public void Truncate(int sequence, int length) => _sequences[sequence] = Beginning(sequence, length);

    public bool CanResume(int sequence, int length) => _sequences[sequence].Count - length <= Reach;

    public void Dispose()
    {
        IsDisposed = true;
        _steps.Dispose();
    }

    private static float[] Wanting(byte[] wanted)
    {
        float[] logits = new float[Vocabulary.Count];
        for (int token = 0; token < logits.Length; token++)
        {
            logits[token] = wanted.AsSpan().StartsWith(Vocabulary[token]) ? 100 * Vocabulary[token].Length : 0;
        }

        logits[SampleTokenizer.EndToken] = wanted.Length == 0 ? 100 : 0;
        return logits;
    }

    private static float[] Weighing(IEnumerable<(string Next, double Probability)> odds)
    {
        double[] weights = [.. Enumerable.Repeat(1e-12, Vocabulary.Count)];
        foreach ((string next, double probability) in odds)
        {
            weights[
                Vocabulary.Spell(Encoding.UTF8.GetBytes(next)) is [int first, ..] ? first : SampleTokenizer.EndToken
            ] += probability;
        }

        return [.. weights.Select(weight => (float)Math.Log(weight))];
    }

    private static byte[] BytesOf(int[] tokens)
    {
        var bytes = new List<byte>();
        Array.ForEach(tokens, token => bytes.AddRange(Vocabulary[token]));
        return [.. bytes];
    }

    private List<Cell> Beginning(int sequence, int length)
    {
        Assert.True(CanResume(sequence, length));
        return _sequences[sequence][..length];
    }

    private List<Cell> CellsOf(int sequence) => _sequences[sequence] = _sequences.GetValueOrDefault(sequence) ?? [];

    /// <summary>A place in the cache. Sequences that share a token hold the same one.</summary>
    private sealed class Cell(int token)
    {
        public int Token => token;
    }
}
