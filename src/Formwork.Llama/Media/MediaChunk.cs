using LLama.Native;

namespace Formwork.Llama.Media;

/// <summary>
/// A picture, a tile of one or a stretch of sound, which the model reads at once. In a prompt it stands as tokens of its
/// own, counting down from <see cref="FirstToken"/>. No vocabulary has those, as they are negative, and the scheduler
/// shares, keeps and drops them as it does any others.
/// </summary>
/// <param name="Owner">Keeps <paramref name="Pointer"/> alive.</param>
/// <param name="Pointer">The library's chunk.</param>
/// <param name="FirstToken">The first of its tokens.</param>
/// <param name="Length">How many tokens it has.</param>
/// <param name="Positions">How far it moves the model's position. With M-RoPE that is less than its length.</param>
/// <param name="Kind">What its tokens are counted as.</param>
internal sealed record MediaChunk(
    SafeMtmdInputChunks Owner,
    nint Pointer,
    int FirstToken,
    int Length,
    int Positions,
    MediaKinds Kind
)
{
    /// <summary>What the projector made of it, once the model has needed that.</summary>
    public float[]? Embeddings { get; set; }

    public int LastToken => FirstToken - Length + 1;
}
