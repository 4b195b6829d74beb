using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Formwork.Sampling;

/// <summary>
/// A score for each token, and the passes over all of them, each in SIMD. A token that the mask forbids scores minus
/// infinity. The passes skip tiered compilation, whose first tier would run them unoptimised for a whole short answer.
/// </summary>
internal sealed class TokenScores(int maskLength)
{
    /// <summary>
    /// The least score of an allowed token, so that even one that the model rules out can be taken if no other is
    /// allowed.
    /// </summary>
    public const float Floor = -1e30f;

    // Padded to whole mask words, and so to whole vectors.
    private readonly float[] _scores = new float[maskLength * 32];
    private readonly PriorityQueue<int, float> _best = new();
    private int[] _ranked = [];

    public Span<float> Values => _scores;

    private Span<Vector<float>> Vectors => MemoryMarshal.Cast<float, Vector<float>>(_scores.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<float> logits, ReadOnlySpan<uint> mask)
    {
        logits.CopyTo(_scores);
        Span<uint> bits = stackalloc uint[Vector<uint>.Count];
        for (int lane = 0; lane < bits.Length; lane++)
        {
            bits[lane] = 1u << lane;
        }

        var laneBits = new Vector<uint>(bits);
        var floor = new Vector<float>(Floor);
        var forbidden = new Vector<float>(float.NegativeInfinity);
        Span<Vector<float>> vectors = Vectors;
        for (int index = 0; index < vectors.Length; index++)
        {
            int token = index * Vector<float>.Count;
            Vector<uint> isAllowed = Vector.Equals(
                new Vector<uint>(mask[token >> 5] >> (token & 31)) & laneBits,
                laneBits
            );
            vectors[index] = Vector.ConditionalSelect(
                Vector.AsVectorSingle(isAllowed),
                Vector.Max(vectors[index], floor),
                forbidden
            );
        }
    }

    /// <summary>The highest score, or NaN if any is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DropBelow(float least)
    {
        foreach (ref float score in Values)
        {
            score = score < least ? float.NegativeInfinity : score;
        }
    }

    public float Max()
    {
        var highest = new Vector<float>(float.NegativeInfinity);
        Vector<int> isNaN = Vector<int>.Zero;
        foreach (Vector<float> vector in Vectors)
        {
            highest = Vector.MaxNative(highest, vector);
            isNaN |= ~Vector.Equals(vector, vector);
        }

        float max = float.NegativeInfinity;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            max = Math.Max(max, highest[lane]);
        }

        return isNaN == Vector<int>.Zero ? max : float.NaN;
    }

    /// <summary>
    /// The first token with a score. It compares bits, because only the search for integers is vectorised.
    /// </summary>
    public int IndexOf(float score) =>
        MemoryMarshal.Cast<float, int>(_scores.AsSpan()).IndexOf(BitConverter.SingleToInt32Bits(score));

    /// <summary>Adds up the weights exp((score - max) / temperature) in token order, until they pass a sum.</summary>
    /// <returns>The sum reached, and the last token that added to it.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Sum, int Token) AddWeights(float max, float temperature, double until = double.PositiveInfinity)
    {
        var negligible = new Vector<float>(Negligible(max, temperature));
        Span<Vector<float>> vectors = Vectors;
        double sum = 0;
        int token = -1;
        for (int index = 0; index < vectors.Length; index++)
        {
            if (!Vector.GreaterThanAny(vectors[index], negligible))
            {
                continue;
            }

            Vector<float> weights = Vector.Exp((vectors[index] - new Vector<float>(max)) / temperature);
            float part = Vector.Sum(weights);
            if (sum + part <= until)
            {
                sum += part;
                continue;
            }

            for (int lane = 0; lane < Vector<float>.Count && sum <= until; lane++)
            {
                sum += weights[lane];
                token = weights[lane] > 0 ? (index * Vector<float>.Count) + lane : token;
            }

            break;
        }

        return (sum, token < 0 ? IndexOf(max) : token);
    }

    /// <summary>The best tokens that score above a threshold, best first. They last until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Rank(int count, float threshold)
    {
        Span<Vector<float>> vectors = Vectors;
        for (int index = 0; index < vectors.Length && count > 0; index++)
        {
            if (!Vector.GreaterThanAny(vectors[index], new Vector<float>(threshold)))
            {
                continue;
            }

            for (int token = index * Vector<float>.Count; token < (index + 1) * Vector<float>.Count; token++)
            {
                if (_scores[token] > threshold)
                {
                    threshold = Keep(token, count, threshold);
                }
            }
        }

        int found = _best.Count;
        if (_ranked.Length < found)
        {
            _ranked = new int[BitOperations.RoundUpToPowerOf2((uint)found)];
        }

        for (int place = found - 1; place >= 0; place--)
        {
            _ranked[place] = _best.Dequeue();
        }

        return _ranked.AsSpan(0, found);
    }

    /// <summary>
    /// A score below the best whose weight is too small to count: a million of them add up to a ten-millionth of the
    /// best's.
    /// </summary>
    public static float Negligible(float max, float temperature) => float.BitDecrement(max - (30 * temperature));

    /// <summary>Puts a token among the best, and gives the score that the next must beat.</summary>
    private float Keep(int token, int count, float threshold)
    {
        if (_best.Count == count)
        {
            _best.Dequeue();
        }

        _best.Enqueue(token, _scores[token]);
        return _best.Count == count && _best.TryPeek(out _, out float worst) ? worst : threshold;
    }
}
