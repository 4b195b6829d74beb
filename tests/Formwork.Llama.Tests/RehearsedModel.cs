using System.Text;
using Formwork.Scheduling;
using LLama.Native;

namespace Formwork.Llama.Tests;

/// <summary>
/// A model with a real vocabulary that wants to write a turn as a trained one would, markers and all. It goes on with
/// the first of its scripts that starts with what its turn has so far, and fails where none does.
/// </summary>
internal sealed class RehearsedModel(SafeLlamaModelHandle weights, string opening, string[] scripts) : ITokenModel
{
    private readonly Dictionary<int, List<int>> _sequences = [];
    private readonly float[] _logits = new float[weights.Vocab.Count];
    private BatchToken[] _batch = [];

    public int ContextSize => 8192;

    public int BatchSize => 512;

    public void Evaluate(ReadOnlySpan<BatchToken> batch, Func<bool> isAbandoned)
    {
        _batch = batch.ToArray();
        foreach (BatchToken token in batch)
        {
            _sequences.TryAdd(token.Sequence, []);
            _sequences[token.Sequence].Add(token.Token);
        }
    }

    public ReadOnlySpan<float> GetLogits(int index)
    {
        string text = TestModels.TextOf(weights, _sequences[_batch[index].Sequence].Take(_batch[index].Position + 1));
        string turn = text[(text.LastIndexOf(opening, StringComparison.Ordinal) + opening.Length)..];
        string rest = (
            Array.Find(scripts, script => script.StartsWith(turn, StringComparison.Ordinal))
            ?? throw new InvalidOperationException($"No script starts with: {turn}")
        )[turn.Length..];

        // The script's own next token is the likeliest. Where a grammar forbids it, the longest other one that goes on
        // with the script is.
        Array.Clear(_logits);
        for (int length = 1; length <= Math.Min(rest.Length, 20); length++)
        {
            if (weights.Tokenize(rest[..length], addBos: false, special: true, Encoding.UTF8) is [LLamaToken token])
            {
                _logits[(int)token] = 100 * length;
            }
        }

        _logits[(int)weights.Tokenize(rest, addBos: false, special: true, Encoding.UTF8)[0]] = 10_000;
        return _logits;
    }

    public void Clear(int sequence) => _sequences.Remove(sequence);

    public void Dispose() { }
}
