using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Formwork.Constraints;
using Formwork.Decoding;
using Formwork.Fields;
using Formwork.Formats;
using Formwork.Prompts;
using Formwork.Scheduling;

namespace Formwork.Benchmarks.Faithfulness;

/// <summary>
/// A model that is sure of one JSON text, whatever it is asked, and has every method of decoding used on it. Once an
/// answer has strayed from that text, the model only wants it to end.
/// </summary>
internal sealed class SureModel : ITokenModel, ITokenizer
{
    private const int MaxTokenLength = 64;

    // The logits of the longest token that goes on with the text, of a shorter one, and of its second thought.
    private const float Meant = 32,
        Respelled = 28,
        Fallback = 16;

    private static readonly string[] Closers = ["\"", "}", "]"];

    // Texts are held with a character for each byte.
    private readonly Dictionary<string, int> _tokens = [];
    private readonly Dictionary<int, Lane> _lanes = [];
    private readonly List<int> _raised = [];
    private readonly float[] _logits;
    private readonly int _endToken;
    private BatchToken[] _batch = [];
    private string _meant = "";
    private List<JsonSpan> _numbers = [];

    public SureModel(Vocabulary vocabulary, int endToken)
    {
        (Vocabulary, _endToken, _logits) = (vocabulary, endToken, new float[vocabulary.Count]);
        for (int token = 0; token < vocabulary.Count; token++)
        {
            _tokens[Encoding.Latin1.GetString(vocabulary[token])] = token;
        }
    }

    public Vocabulary Vocabulary { get; }

    public bool PrefixesSpace => false;

    public int ContextSize => 1 << 20;

    public int BatchSize => 512;

    public Methods Methods => Methods.All;

    public int SpareLanes => 56;

    /// <summary>A value with a space after each comma and colon, as models write JSON by themselves.</summary>
    public static string Spell(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => $"{{{string.Join(", ", value.Members().Select(Spell))}}}",
            JsonValueKind.Array => $"[{string.Join(", ", value.Items().Select(Spell))}]",
            _ => JsonText.Write(value),
        };

    public IGenerator Open() => new LocalGenerator("sure", this, this, new ModelOptions());

    /// <summary>Sets the text, between requests. It is laid out as <see cref="Spell(JsonElement)"/> does it.</summary>
    public void Mean(string json)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(json);
        _meant = Encoding.Latin1.GetString(bytes);
        _numbers = JsonSpan.LeavesOf(bytes).FindAll(leaf => leaf.IsNumberIn(bytes));
    }

    /// <summary>The prompt is not read, so one token stands for it.</summary>
    public int[] Encode(Conversation conversation) => [_endToken];

    public void Evaluate(ReadOnlySpan<BatchToken> batch, Func<bool> isAbandoned)
    {
        _batch = batch.ToArray();
        foreach (BatchToken token in batch)
        {
            Lane lane = _lanes[token.Sequence] = _lanes.GetValueOrDefault(token.Sequence) ?? new([], []);
            lane.Text.AddRange(Encoding.Latin1.GetString(Vocabulary[token.Token]));
            lane.Ends.Add(lane.Text.Count);
        }
    }

    public ReadOnlySpan<float> GetLogits(int index)
    {
        _raised.ForEach(token => _logits[token] = 0);
        _raised.Clear();
        Lane lane = _lanes[_batch[index].Sequence];
        if (Align(CollectionsMarshal.AsSpan(lane.Text)[..lane.Ends[_batch[index].Position]]) is not int place)
        {
            Array.ForEach(Closers, closer => Raise(_tokens[closer], Fallback));
            Raise(_endToken, Fallback);
            return _logits;
        }

        // Told that 5.0 is no integer, a model goes on after the number.
        if (NumberAround(place) is { } number)
        {
            Want(number.End, Fallback, Fallback - 4);
        }

        Want(place, Meant, Respelled);
        return _logits;
    }

    public void Clear(int sequence) => _lanes.Remove(sequence);

    public void Copy(int source, int target, int length)
    {
        _lanes[target] = new([.. _lanes[source].Text], [.. _lanes[source].Ends]);
        Truncate(target, length);
    }

    public void Truncate(int sequence, int length)
    {
        Lane lane = _lanes[sequence];
        CollectionsMarshal.SetCount(lane.Ends, length);
        CollectionsMarshal.SetCount(lane.Text, lane.Ends[^1]);
    }

    public void Dispose() { }

    private static string Spell(JsonProperty member) => $"{JsonText.Quote(member.Name)}: {Spell(member.Value)}";

    private JsonSpan? NumberAround(int place) => _numbers.Find(number => number.Start < place && place < number.End);

    /// <summary>
    /// How far into the text an answer has come, though numbers were ended early. Null if it strayed.
    /// </summary>
    private int? Align(ReadOnlySpan<char> written)
    {
        int place = 0;
        while (true)
        {
            int common = written.CommonPrefixLength(_meant.AsSpan(place));
            if (common == written.Length)
            {
                return place + common;
            }

            if (NumberAround(place + common) is not { } number || JsonPlace.IsInWord(written[common]))
            {
                return null;
            }

            written = written[common..];
            place = number.End;
        }
    }

    private void Want(int place, float longest, float shorter)
    {
        if (place == _meant.Length)
        {
            Raise(_endToken, longest);
        }

        var tokens = _tokens.GetAlternateLookup<ReadOnlySpan<char>>();
        for (int length = Math.Min(MaxTokenLength, _meant.Length - place); length > 0; length--)
        {
            if (tokens.TryGetValue(_meant.AsSpan(place, length), out int token))
            {
                Raise(token, longest);
                longest = shorter;
            }
        }
    }

    private void Raise(int token, float logit)
    {
        _logits[token] = logit;
        _raised.Add(token);
    }

    /// <summary>A sequence's text, and where each of its tokens ends.</summary>
    private sealed record Lane(List<char> Text, List<int> Ends);
}
