using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Choosing;

/// <summary>
/// What a model makes of some options when the input is empty. It is worked out once, for all the answers that need it.
/// </summary>
internal sealed class Baseline(int[] tokens, OptionList list, uint[] endMask, string scope) : IJob
{
    /// <summary>The share of the probability at each fork that is spread evenly over its branches.</summary>
    private const float Smoothing = 0.2f;

    private readonly OptionSearch _search = new(
        list.Trie,
        endMask,
        new float[list.Values.Length],
        baseline: null,
        margin: float.PositiveInfinity
    );

    public ReadOnlySpan<int> Tokens => tokens;

    public int MaxLength { get; } = tokens.Length + list.Trie.Tails.Max(tail => tail.Length);

    public string Scope => scope;

    public bool IsFinished => _search.IsDone || Failure is not null;

    public IJob? Awaited => null;

    public Exception? Failure { get; private set; }

    /// <summary>
    /// The log probability of the path to each node, once it is finished. A model that sees the options may be rightly
    /// sure that an empty input is "neutral" or "other". Smoothing keeps that from counting against those without
    /// limit.
    /// </summary>
    public float[] Logprobs => field ??= list.IsHidden ? _search.Logprobs : Smoothed(_search.Logprobs);

    public void Plan(List<Reading> readings, int spare) => _search.Plan(readings, spare);

    public void Take(in Reading reading, LogitRows logits, Sampler sampler) => _search.Take(reading, logits, sampler);

    public void Advance(Sampler sampler) { }

    public void Fail(Exception failure) => Failure ??= failure;

    private float[] Smoothed(float[] raw)
    {
        float[] smoothed = new float[raw.Length];
        foreach (
            (int node, List<int> children) in list
                .Trie.Nodes.Select(node => node.Children)
                .Index()
                .Where(each => each.Item.Count > 0)
        )
        {
            float best = children.Max(child => raw[child]);
            float mean = children.Average(child => MathF.Exp(raw[child] - best));
            children.ForEach(child =>
                smoothed[child] =
                    smoothed[node]
                    + best
                    - raw[node]
                    + MathF.Log(float.Lerp(MathF.Exp(raw[child] - best), mean, Smoothing))
            );
        }

        return smoothed;
    }
}
