using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Choosing;

/// <summary>What a model makes of some options when the input is empty. It is worked out once, for all the answers that need it.</summary>
internal sealed class Baseline(int[] tokens, OptionTrie trie, uint[] endMask, string scope) : IJob
{
    private readonly OptionSearch _search = new(trie, endMask, new float[trie.Leaves.Length], baseline: null, margin: float.PositiveInfinity);

    public ReadOnlySpan<int> Tokens => tokens;

    public int MaxLength { get; } = tokens.Length + trie.Tails.Max(tail => tail.Length);

    public string Scope => scope;

    public bool IsFinished => _search.IsDone || Failure is not null;

    public IJob? Awaited => null;

    public Exception? Failure { get; private set; }

    /// <inheritdoc cref="OptionSearch.Logprobs"/>
    public float[] Logprobs => _search.Logprobs;

    public void Plan(List<Reading> readings, int spare) => _search.Plan(readings, spare);

    public void Take(in Reading reading, LogitRows logits, Sampler sampler) => _search.Take(reading, logits, sampler);

    public void Advance(Sampler sampler)
    {
    }

    public void Fail(Exception failure) => Failure ??= failure;
}
