using Formwork.Embeddings;
using Formwork.Grounding;
using Formwork.Sampling;

namespace Formwork.Sample;

/// <summary>An embedding model with no weights, for a client's tests. Texts are near only if they share words.</summary>
internal sealed class SampleEmbedder : IEmbedder
{
    public string Name => SampleModel.Name;

    /// <summary>Those of Gemini's and OpenAI's largest, so that any request that is meant for them fits.</summary>
    public int Dimensions => 3072;

    public int ContextSize => int.MaxValue;

    public Task<Embedded[]> EmbedAsync(IReadOnlyList<string> texts, CancellationToken cancellationToken) =>
        Task.FromResult<Embedded[]>([.. texts.Select(Embed)]);

    public void Dispose() { }

    private Embedded Embed(string text)
    {
        string[] words = [.. Words.Split(text).Select(word => word.Text).DefaultIfEmpty(text)];
        float[] sum = new float[Dimensions];
        foreach (string word in words.Distinct())
        {
            var random = new SplitMix(word.Aggregate(0L, (seed, letter) => SplitMix.Derive(seed, letter)));
            for (int index = 0; index < sum.Length; index++)
            {
                sum[index] += (float)random.NextDouble() - 0.5f;
            }
        }

        return new Embedded(Vectors.Normalized(sum), words.Length);
    }
}
