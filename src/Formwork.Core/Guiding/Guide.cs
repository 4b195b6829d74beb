using Formwork.Choosing;
using Formwork.Decoding;
using Formwork.Fields;
using Formwork.Sampling;

namespace Formwork.Guiding;

/// <summary>
/// Offers an extracting model what its input has. It adds to the logits of the tokens that go on with a date, an amount
/// or a span of the input, and so costs no reading of its own. A value that the model is sure of, token by token, is
/// left alone, and any other token can still win.
/// </summary>
internal sealed class Guide(AnswerPlan plan, Transcript written)
{
    /// <summary>How many of the model's likeliest tokens are held against the offers.</summary>
    private const int Rivals = 48;

    /// <summary>For how many of the best offers the next tokens are considered, however unlikely.</summary>
    private const int Followed = 12;

    private const int MaxTokenBytes = 16;

    /// <summary>
    /// How many times likelier the best offer makes a value's start, for a model too small to copy well.
    /// </summary>
    private const float ToBegin = 1e5f;

    /// <summary>The same for the rest of a string, in which such a model drops and doubles letters.</summary>
    private const float ToKeep = 1e8f;

    /// <summary>The same for any model that has shown which offers it means.</summary>
    private const float ToInsist = 1e30f;

    /// <summary>The weight of null among the offers: that of a name with no label, a line into the text.</summary>
    private const float ForNull = 0.5f;

    /// <summary>
    /// The power of an offer's weight. A weak model's own leanings would otherwise outweigh most of them.
    /// </summary>
    private const float Sharpness = 2;

    private static readonly byte[][] Endings =
    [
        .. new[] { "\"", "\",", "\"}", ",", "}", "]" }.Select(System.Text.Encoding.UTF8.GetBytes),
    ];

    private readonly bool _isFirm = plan.Methods.HasFlag(Methods.FirmOffers);
    private readonly Tracker _tracker = new(plan, written);
    private readonly HashSet<int> _tokens = [];

    // The last value that the model was unsure of, the last that was taken back, and the last that it showed it meant.
    private int _unsure = -1;
    private int _repeated = -1;
    private int _meant = -1;

    /// <summary>How the best offer goes on, up to its likeliest end.</summary>
    public ReadOnlySpan<byte> Rest => HasLeads && _tracker.HasBegun ? _tracker.Ranked.First().Rest : [];

    /// <summary>
    /// The dates, amounts and the like for a value of which nothing is written yet, at its first try.
    /// </summary>
    public Lead[] FreshOffers =>
        HasLeads && !_tracker.HasContent && _repeated != _tracker.Value
            ? [.. _tracker.Leads.ToArray().Where(lead => lead.Spelling is not null)]
            : [];

    /// <summary>Whether the value under way has left every offer, and the model has since been unsure of it.</summary>
    public bool HasStrayed => !HasLeads && _tracker.HasContent && WasUnsure;

    /// <summary>
    /// Whether the model has been unsure of the value under way, and is following a date or an amount.
    /// </summary>
    public bool IsLeading => HasLeads && _tracker.HasContent && WasUnsure && _tracker.Leads[0].Spelling is not null;

    private bool HasLeads => _tracker.Follow() && !_tracker.Leads.IsEmpty;

    private bool WasUnsure => _unsure == _tracker.Value;

    /// <summary>
    /// Has a value that was taken back written again as one of some offers, or with none named, as any.
    /// </summary>
    public void Insist(Lead[] offers)
    {
        _tracker.Rewind(offers);
        (_unsure, _repeated, _meant) = (_tracker.Value, _tracker.Value, offers.Length > 0 ? _tracker.Value : -1);
    }

    /// <summary>The logits with the offers' lifts. They last as <see cref="Sampler.Scratch"/> does.</summary>
    /// <param name="logits">The model's logits.</param>
    /// <param name="mask">The tokens that are allowed.</param>
    /// <param name="sampler">The sampler.</param>
    public ReadOnlySpan<float> Lean(ReadOnlySpan<float> logits, uint[] mask, Sampler sampler)
    {
        if (!_tracker.Follow() || (_tracker.Leads.IsEmpty && WasUnsure))
        {
            return logits;
        }

        IReadOnlyList<TokenLogprob> likeliest = sampler.Describe(logits, mask, chosen: 0, Rivals).Top;
        if (likeliest is not [var top, ..] || (!WasUnsure && IsSure(likeliest)))
        {
            return logits;
        }

        // Before a value, doubt about the layout is no doubt about the value.
        _unsure = _tracker.HasBegun || HasDigit(top.Bytes) ? _tracker.Value : _unsure;
        if (_tracker.Leads.IsEmpty)
        {
            return logits;
        }

        _tokens.Clear();
        _tokens.UnionWith(likeliest.Select(token => token.Id));
        AddOfferedTokens();
        float best = _tracker.Ranked.First().BestWeight;
        bool isMeant = _meant == _tracker.Value;
        float most = _tracker.HasBegun || isMeant ? best : Math.Max(best, ForNull);

        // For a model of any size but the smallest, an offer only settles what is too close to be sure of.
        float lift =
            isMeant ? ToInsist
            : !_isFirm ? MathF.Exp(Certainty.Lead) - 1
            : _tracker.HasContent && written.Place.IsInValueString ? ToKeep
            : ToBegin;
        Span<float> leaned = sampler.Scratch(logits);
        foreach (int token in _tokens)
        {
            ReadOnlySpan<byte> bytes = plan.Table.Vocabulary[token];
            bool isNull = !_tracker.HasBegun && bytes.TrimStart(AnswerText.Whitespace) is [(byte)'n', ..];
            float weight =
                !isNull ? Weigh(bytes, _tracker.Leads) ?? best
                : isMeant ? 0
                : ForNull;
            leaned[token] += MathF.Log(1 + (lift * MathF.Pow(weight / most, Sharpness)));
        }

        return leaned;
    }

    /// <summary>
    /// The share of all offers that agree with a token of a small model's value. That tells more of whether the value
    /// is right than such a model's own probability does. Null for any other token.
    /// </summary>
    public double? FindSupport(int token)
    {
        ReadOnlySpan<byte> bytes = plan.Table.Vocabulary[token];
        if (!_isFirm || !HasLeads || Weigh(bytes, []) is null)
        {
            return null;
        }

        (double agreeing, double all) = (0, 0);
        foreach (ref readonly Lead lead in _tracker.Leads)
        {
            agreeing += Math.Pow(Weigh(bytes, new ReadOnlySpan<Lead>(in lead))!.Value, Sharpness);
            all += Math.Pow(lead.BestWeight, Sharpness);
        }

        return all > 0 ? agreeing / all : 0;
    }

    private static bool HasDigit(ReadOnlySpan<byte> bytes) => bytes.ContainsAnyInRange((byte)'0', (byte)'9');

    /// <summary>The many tokens that end a value all say the same of it.</summary>
    private bool IsSure(IReadOnlyList<TokenLogprob> likeliest)
    {
        bool Ends(TokenLogprob token) =>
            _tracker.HasBegun && CountContent(token.Bytes, written.Place.IsInValueString) == 0;
        return likeliest
                .Where(token => Ends(likeliest[0]) ? Ends(token) : token == likeliest[0])
                .Sum(token => Math.Exp(token.Logprob)) >= Certainty.Sure;
    }

    /// <summary>Adds the tokens that go on with the best offers, which the model may have ranked nowhere.</summary>
    private void AddOfferedTokens()
    {
        // A model that is refused its space there takes some odd token.
        if (!_tracker.HasBegun && written.Bytes is [.., (byte)':' or (byte)','])
        {
            return;
        }

        foreach (Lead lead in _tracker.Ranked.Where(lead => _tracker.HasBegun || lead.IsNumber).Take(Followed))
        {
            ReadOnlySpan<byte> rest = lead.Trail.Bytes.AsSpan(lead.Position);
            for (int length = 1; length <= Math.Min(MaxTokenBytes, rest.Length); length++)
            {
                Add(rest[..length]);
            }
        }

        foreach (byte[] ending in _tracker.HasBegun ? Endings : [])
        {
            Add(ending);
        }

        void Add(ReadOnlySpan<byte> bytes)
        {
            if (plan.Table.Vocabulary.Spell(bytes) is [int token])
            {
                _tokens.Add(token);
            }
        }
    }

    /// <summary>A model that writes a space alone means a digit next, if it has tokens for a space and a word.</summary>
    private bool SplitsToken(Lead after) =>
        after.Position > 0
        && after.Trail.Bytes.AsSpan(after.Position - 1) is [(byte)' ', byte next, ..]
        && char.IsAsciiLetter((char)next)
        && plan.Table.Vocabulary.HasTokenLongerThan([(byte)' ', next]);

    /// <summary>How many of some bytes belong to the open string or number.</summary>
    private int CountContent(ReadOnlySpan<byte> bytes, bool isString)
    {
        bool isEscaped = (written.Bytes.Length - written.Bytes.TrimEnd((byte)'\\').Length) % 2 == 1;
        int length = 0;
        while (
            length < bytes.Length
            && (isString ? bytes[length] != '"' || isEscaped : JsonPlace.IsInWord((char)bytes[length]))
        )
        {
            isEscaped = bytes[length++] == '\\' && !isEscaped;
        }

        return length;
    }

    /// <summary>
    /// The weight of the best lead that a token keeps to. Null for one that comes before the value's content.
    /// </summary>
    private float? Weigh(ReadOnlySpan<byte> token, ReadOnlySpan<Lead> leads)
    {
        bool isString = written.Place.IsInValueString;
        if (!_tracker.HasBegun)
        {
            token = token.TrimStart(AnswerText.Whitespace);
            if (token is not ([(byte)'"', _, ..] or [(byte)'-' or (>= (byte)'0' and <= (byte)'9'), ..]))
            {
                return null;
            }

            isString = token[0] == '"';
            token = token[(isString ? 1 : 0)..];
        }

        int length = CountContent(token, isString);
        bool ends = length < token.Length || token.IsEmpty;
        float weight = 0;
        foreach (ref readonly Lead lead in leads)
        {
            if (lead.Weight > weight && lead.IsNumber != isString && lead.After(token[..length]) is { } after)
            {
                weight = Math.Max(
                    weight,
                    ends ? after.EndWeight
                        : SplitsToken(after) ? 0
                        : after.BestWeight
                );
            }
        }

        return weight;
    }
}
