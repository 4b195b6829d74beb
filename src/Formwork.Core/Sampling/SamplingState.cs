using System.Runtime.InteropServices;

namespace Formwork.Sampling;

/// <summary>
/// What sampling knows of one answer: its options with the defaults filled in, its random numbers and the tokens it has
/// used.
/// </summary>
internal sealed class SamplingState(SamplingOptions options, long seed)
{
    private readonly float _presencePenalty = (float)(options.PresencePenalty ?? 0);
    private readonly float _frequencyPenalty = (float)(options.FrequencyPenalty ?? 0);
    private readonly Dictionary<int, int> _counts = [];

    public float Temperature { get; } = (float)(options.Temperature ?? SamplingOptions.DefaultTemperature);

    public int TopK { get; } = options.TopK ?? SamplingOptions.DefaultTopK;

    public double TopP { get; } = options.TopP ?? SamplingOptions.DefaultTopP;

    public float MinP { get; } = (float)(options.MinP ?? 0);

    public SplitMix Random { get; } = new(seed);

    public void Record(int token)
    {
        if (_presencePenalty != 0 || _frequencyPenalty != 0)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(_counts, token, out _)++;
        }
    }

    public void Penalize(Span<float> scores)
    {
        foreach ((int token, int count) in _counts)
        {
            scores[token] -= _presencePenalty + (count * _frequencyPenalty);
        }
    }
}
