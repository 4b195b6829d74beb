using Formwork.Overruling;
using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Choosing;

/// <summary>Says what the format refuses of the logits after some of an option's tokens.</summary>
internal delegate Objection? OptionObjector(ReadOnlyMemory<int> path, ReadOnlySpan<float> logits, Sampler sampler);

/// <summary>
/// Scores options by walking their trie in waves, best first. An option's score is the log probability of its tokens,
/// less a share of what that is on an empty input, plus a bonus. A branch that cannot come near the leader is never
/// read. Where the model is sure of an option, the scores are its own.
/// </summary>
internal sealed class OptionSearch
{
    /// <summary>
    /// The share of the baseline that is taken off. All of it would reward an option for being odd, and none for being
    /// common.
    /// </summary>
    private const float Correction = 0.75f;

    /// <summary>
    /// In nats: how far later tokens can lift the best option of a branch above the branch's own corrected score. Any
    /// excess comes off all its options alike. Without such a limit, hardly a branch could be ruled out.
    /// </summary>
    private const float MaxGain = 3;

    /// <summary>The branches that are read in one step, besides those that a small batch has room for.</summary>
    private const int Width = 4;

    /// <summary>The most tokens that one reading adds to a branch without a fork.</summary>
    private const int MaxRun = 8;

    /// <summary>A fork at which less than this probability leaves the options cannot matter to an objection.</summary>
    private const double LeastLoss = 0.02;

    private readonly OptionTrie _trie;
    private readonly uint[] _endMask;
    private readonly float[]? _baseline;
    private readonly float _margin;

    // By node: the most that bonus and correction add to an option below it, the best bonus alone, and the best score
    // yet found below it.
    private readonly float[] _bestAdded;
    private readonly float[] _bestBonus;
    private readonly float[] _bestFound;

    // The nodes whose own probability is known, but not their children's.
    private readonly List<int> _frontier = [OptionTrie.Root];
    private readonly float[] _bonus;

    // The log probability from which the model is sure of a path, given that it starts some option.
    private float _sure = float.PositiveInfinity;

    /// <param name="trie">The options.</param>
    /// <param name="endMask">The tokens that count as <see cref="OptionTrie.End"/>.</param>
    /// <param name="bonus">Each option's bonus. Minus infinity rules it out.</param>
    /// <param name="baseline">The <see cref="Logprobs"/> on an empty input, if they are to be corrected for.</param>
    /// <param name="margin">How far behind the leader an option still matters.</param>
    public OptionSearch(OptionTrie trie, uint[] endMask, float[] bonus, float[]? baseline, float margin)
    {
        (_trie, _endMask, _bonus, _baseline, _margin) = (trie, endMask, bonus, baseline, margin);
        Logprobs = [0, .. Enumerable.Repeat(float.NaN, trie.Nodes.Count - 1)];
        _bestBonus = [.. Enumerable.Repeat(float.NegativeInfinity, trie.Nodes.Count)];
        _bestAdded = [.. _bestBonus];
        _bestFound = [.. _bestBonus];
        for (int option = 0; option < bonus.Length; option++)
        {
            float added = bonus[option] + CorrectionAt(trie.Leaves[option]);
            for (int node = trie.Leaves[option]; node >= 0; node = trie.Nodes[node].Parent)
            {
                (_bestBonus[node], _bestAdded[node]) = (
                    Math.Max(_bestBonus[node], bonus[option]),
                    Math.Max(_bestAdded[node], added)
                );
            }
        }
    }

    public bool IsDone => _frontier.Count == 0;

    /// <summary>Whether the model is sure of an option, so that the scores are its own.</summary>
    public bool IsSure => FindSureSpelling() >= 0;

    /// <summary>The log probability of the path to each node, or NaN where its parent was not read.</summary>
    public float[] Logprobs { get; }

    public OptionObjector? Objects { get; init; }

    /// <summary>What left the options at each fork, as a share of the whole probability.</summary>
    public List<Objection> Objections { get; } = [];

    public void Plan(List<Reading> readings, int spare)
    {
        _frontier.Sort((left, right) => Bound(right).CompareTo(Bound(left)));
        bool readsAll = float.IsPositiveInfinity(_margin);
        foreach (int first in _frontier.Take(readsAll ? _frontier.Count : Width + spare))
        {
            int last = first;
            for (int run = readsAll || readings.Count == 0 ? MaxRun : 0; run > 0 && SureNext(last) is int next; run--)
            {
                last = next;
            }

            readings.Add(
                new Reading(_trie.PathTo(last), Rows: 1 + _trie.Nodes[last].Depth - _trie.Nodes[first].Depth, Tag: last)
            );
        }
    }

    public void Take(in Reading reading, LogitRows logits, Sampler sampler)
    {
        for (int row = 0; row < reading.Rows; row++)
        {
            int node = reading.Tag;
            for (int above = reading.Rows - 1 - row; above > 0; above--)
            {
                node = _trie.Nodes[node].Parent;
            }

            Expand(node, logits[row], sampler);
        }

        // While the model may be sure of an option, its own probabilities may be the ones that count.
        bool isSure = FindSureSpelling() >= 0;
        bool mayBeSure = isSure || _frontier.Exists(node => Logprobs[node] >= _sure);
        _frontier.RemoveAll(node => Logprobs[node] < _sure && !MayWin(node));

        bool MayWin(int node) =>
            float.IsFinite(_bestBonus[node])
            && (
                (mayBeSure && Logprobs[node] >= _sure - _margin)
                || (!isSure && Bound(node) >= _bestFound[OptionTrie.Root] - _margin)
            );
    }

    /// <summary>
    /// Each option's score. One that was not read to its end has the most that it could have had, which is out of the
    /// running.
    /// </summary>
    public float[] Scores()
    {
        float[] scores = new float[_bonus.Length];
        int sure = FindSureSpelling();
        for (int option = 0; option < scores.Length; option++)
        {
            int node = _trie.Leaves[sure >= 0 && _trie.OptionOf(sure) == option ? sure : option];
            while (float.IsNaN(Logprobs[node]))
            {
                node = _trie.Nodes[node].Parent;
            }

            scores[option] =
                sure >= 0 && float.IsFinite(_bonus[option])
                    ? Logprobs[node]
                    : Lifted(node, Logprobs[node] + CorrectionAt(_trie.Leaves[option]) + _bonus[option]);
        }

        return scores;
    }

    /// <summary>
    /// The child that is worth reading with its parent: an only child, or the opening quote of strings that may also be
    /// null.
    /// </summary>
    private int? SureNext(int node)
    {
        List<int> children = _trie.Nodes[node].Children;
        return
            (children.Count == 1 || (node == OptionTrie.Root && children.Count == 2))
            && children.FindAll(child => _trie.Nodes[child].Children.Count > 0) is [int only]
            ? only
            : null;
    }

    /// <summary>The spelling that the model is sure of, if it is of an option that is not ruled out. Else -1.</summary>
    private int FindSureSpelling() =>
        Array.FindIndex(_trie.Leaves, leaf => Logprobs[leaf] >= _sure) is >= 0 and int spelling
        && float.IsFinite(_bonus[_trie.OptionOf(spelling)])
            ? spelling
            : -1;

    private float CorrectionAt(int node) => _baseline is null ? 0 : -Correction * _baseline[node];

    private float Ceiling(int node) =>
        node == OptionTrie.Root
            ? float.PositiveInfinity
            : Logprobs[node] + CorrectionAt(node) + _bestBonus[node] + MaxGain;

    /// <summary>
    /// The most that an option below a node can score. Tokens only lower a probability, and rivals only add to an
    /// excess.
    /// </summary>
    private float Bound(int node) => Lifted(node, Logprobs[node] + _bestAdded[node]);

    /// <summary>What is left of a score below a node once each branch around it has given up its excess.</summary>
    private float Lifted(int node, float score)
    {
        for (; node >= 0 && float.IsFinite(score); node = _trie.Nodes[node].Parent)
        {
            score -= Math.Max(0, Math.Max(score, _bestFound[node]) - Ceiling(node));
        }

        return score;
    }

    private void Expand(int node, ReadOnlySpan<float> logits, Sampler sampler)
    {
        _frontier.Remove(node);
        float total = sampler.LogTotal(logits, mask: null);
        foreach (int child in _trie.Nodes[node].Children)
        {
            OptionTrie.Node next = _trie.Nodes[child];
            float logit =
                next.Token == OptionTrie.End
                    ? sampler.LogTotal(logits, _endMask)
                    : Math.Max(logits[next.Token], TokenScores.Floor);
            Logprobs[child] = Logprobs[node] + Math.Min(0, logit - total);
            if (next.Children.Count > 0)
            {
                _frontier.Add(child);
                continue;
            }

            float score = Logprobs[child] + _bestAdded[child];
            for (int branch = node; branch >= 0; branch = _trie.Nodes[branch].Parent)
            {
                _bestFound[branch] = Math.Max(_bestFound[branch], score);
                score = Math.Min(score, Ceiling(branch));
            }
        }

        double kept = _trie.Nodes[node].Children.Sum(child => Math.Exp(Logprobs[child]));
        _sure = node == OptionTrie.Root && kept > 0 ? (float)Math.Log(kept * Certainty.Sure) : _sure;
        double reached = Math.Exp(Logprobs[node]);
        if (reached - kept > LeastLoss && Objects?.Invoke(_trie.PathTo(node), logits, sampler) is { } objection)
        {
            Objections.Add(objection with { Share = objection.Share * reached });
        }
    }
}
