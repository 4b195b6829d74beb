using Formwork.Constraints;

namespace Formwork.Sampling;

/// <summary>
/// Chooses among the tokens that a mask allows: penalties, then temperature, top-k and top-p. It holds only scratch
/// space, so one serves all the answers of a thread, and it allocates nothing once warm.
/// </summary>
internal sealed class Sampler(Vocabulary vocabulary)
{
    /// <summary>How many tokens are ranked at first for a top-p without a top-k. It is nearly always enough.</summary>
    private const int FirstRanking = 64;

    /// <summary>In nats: a token with less than a four-hundredth of the probability is no rival.</summary>
    private const float LeastRival = 6;

    private readonly TokenScores _scores = new(vocabulary.MaskLength);
    private readonly uint[] _everyToken =
    [
        .. Enumerable
            .Range(0, vocabulary.MaskLength)
            .Select(word => uint.MaxValue >> Math.Max(0, (32 * (word + 1)) - vocabulary.Count)),
    ];

    private float[]? _scratch;

    /// <summary>Space for the mask of the token being chosen.</summary>
    public uint[] Mask { get; } = new uint[vocabulary.MaskLength];

    /// <exception cref="ModelException">The logits are not numbers.</exception>
    public int Pick(ReadOnlySpan<float> logits, ReadOnlySpan<uint> mask, SamplingState state)
    {
        _scores.Load(logits, mask);
        state.Penalize(_scores.Values);
        return PickLoaded(state);
    }

    /// <summary>A copy of logits that may be changed. It lasts until the next call.</summary>
    public Span<float> Scratch(ReadOnlySpan<float> logits)
    {
        _scratch ??= new float[logits.Length];
        logits.CopyTo(_scratch);
        return _scratch;
    }

    /// <summary>
    /// Chooses among options as among tokens, but without penalties. There are no more of them than tokens.
    /// </summary>
    public int PickAmong(ReadOnlySpan<float> scores, SamplingState state)
    {
        _scores.Values.Fill(float.NegativeInfinity);
        scores.CopyTo(_scores.Values);
        return PickLoaded(state);
    }

    /// <summary>The log of the sum of the exponentials of the logits that a mask allows, or of all.</summary>
    /// <exception cref="ModelException">The logits are not numbers.</exception>
    public float LogTotal(ReadOnlySpan<float> logits, uint[]? mask)
    {
        _scores.Load(logits, mask ?? _everyToken);
        float max = RequireFinite(_scores.Max());
        return max + (float)Math.Log(_scores.AddWeights(max, temperature: 1).Sum);
    }

    /// <summary>The likeliest of all tokens, allowed or not.</summary>
    public int Likeliest(ReadOnlySpan<float> logits)
    {
        _scores.Load(logits, _everyToken);
        return _scores.IndexOf(RequireFinite(_scores.Max()));
    }

    /// <summary>The log probabilities of a token and of the likeliest ones, among those that the mask allows.</summary>
    public TokenChoice Describe(ReadOnlySpan<float> logits, ReadOnlySpan<uint> mask, int chosen, int topCount)
    {
        _scores.Load(logits, mask);
        float max = _scores.Max();
        double logTotal = Math.Log(_scores.AddWeights(max, temperature: 1).Sum);
        var top = new List<TokenLogprob>(topCount);
        foreach (int token in _scores.Rank(topCount, float.NegativeInfinity))
        {
            top.Add(Logprob(token));
        }

        return new TokenChoice(Logprob(chosen), top);

        TokenLogprob Logprob(int token) =>
            new(token, vocabulary[token].ToArray(), Math.Min(0, _scores.Values[token] - max - logTotal));
    }

    /// <summary>
    /// The likeliest of all tokens, with their probabilities. None if the one that is taken leaves them no more than a
    /// share.
    /// </summary>
    public (int Token, double Probability)[] Rivals(ReadOnlySpan<float> logits, int? taken, double share, int count)
    {
        float total = LogTotal(logits, mask: null);
        if (taken is int token && 1 - Math.Exp(logits[token] - total) <= share)
        {
            return [];
        }

        ReadOnlySpan<int> ranked = _scores.Rank(count, total - LeastRival);
        var rivals = new (int, double)[ranked.Length];
        for (int index = 0; index < ranked.Length; index++)
        {
            rivals[index] = (ranked[index], Math.Exp(logits[ranked[index]] - total));
        }

        return rivals;
    }

    private static float RequireFinite(float max)
    {
        if (float.IsNegativeInfinity(max))
        {
            throw new ModelException(
                "The model has no token for a character that the answer needs here. Use another model."
            );
        }

        return float.IsFinite(max)
            ? max
            : throw new ModelException(
                "The model's output is not a number, so its file is probably damaged. "
                    + "Download it again, or use another model."
            );
    }

    private int PickLoaded(SamplingState state)
    {
        float max = RequireFinite(_scores.Max());
        if (state.Temperature == 0)
        {
            return _scores.IndexOf(max);
        }

        if (state.MinP > 0)
        {
            _scores.DropBelow(max + MathF.Log(state.MinP));
        }

        if (state.TopK > 0 && state.TopK < vocabulary.Count)
        {
            ReadOnlySpan<int> ranked = _scores.Rank(state.TopK, TokenScores.Negligible(max, state.Temperature));
            return Draw(ranked, state.TopP * TotalWeight(ranked, max, state), max, state);
        }

        double total = _scores.AddWeights(max, state.Temperature).Sum;
        return state.TopP < 1
            ? DrawFromNucleus(state.TopP * total, max, state)
            : _scores.AddWeights(max, state.Temperature, until: state.Random.NextDouble() * total).Token;
    }

    private int DrawFromNucleus(double wanted, float max, SamplingState state)
    {
        for (int count = FirstRanking; ; count *= 16)
        {
            ReadOnlySpan<int> ranked = _scores.Rank(count, TokenScores.Negligible(max, state.Temperature));
            if (ranked.Length < count || TotalWeight(ranked, max, state) >= wanted)
            {
                return Draw(ranked, wanted, max, state);
            }
        }
    }

    /// <summary>Draws from the fewest leading tokens whose weights reach <paramref name="wanted"/>.</summary>
    private int Draw(ReadOnlySpan<int> ranked, double wanted, float max, SamplingState state)
    {
        int kept = 0;
        double total = 0;
        do
        {
            total += Weight(ranked[kept++], max, state);
        } while (kept < ranked.Length && total < wanted);

        double point = state.Random.NextDouble() * total;
        foreach (int token in ranked[..(kept - 1)])
        {
            point -= Weight(token, max, state);
            if (point < 0)
            {
                return token;
            }
        }

        return ranked[kept - 1];
    }

    private double TotalWeight(ReadOnlySpan<int> tokens, float max, SamplingState state)
    {
        double total = 0;
        foreach (int token in tokens)
        {
            total += Weight(token, max, state);
        }

        return total;
    }

    private float Weight(int token, float max, SamplingState state) =>
        MathF.Exp((_scores.Values[token] - max) / state.Temperature);
}
