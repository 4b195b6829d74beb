using Formwork.Decoding;
using Formwork.Fields;

namespace Formwork.Choosing;

/// <summary>
/// A string that a model began although null was nearly as likely. It is held back until it is whole, and gives way
/// to null if the <see cref="Evidence"/> is against it.
/// </summary>
/// <param name="Written">The answer before the string.</param>
/// <param name="Grammar">The grammar before the string.</param>
/// <param name="Start">Where its opening quote stands.</param>
/// <param name="Null">The tokens that would have been null.</param>
/// <param name="Lead">In nats, how much likelier the string's start was than null's.</param>
internal sealed record Doubt(Transcript.Mark Written, ClosingMatcher.Mark Grammar, int Start, int[] Null, float Lead)
{
    /// <summary>The string's JSON Pointer.</summary>
    public required string Pointer { get; init; }

    /// <summary>A string of more tokens is prose, not a fact that the input has or lacks, and is let through.</summary>
    public const int MaxTokens = 32;

    /// <summary>Null unless a token that is about to be written opens such a string.</summary>
    public static Doubt? About(
        int token,
        ReadOnlySpan<float> logits,
        AnswerPlan plan,
        Transcript written,
        ClosingMatcher grammar
    )
    {
        ReadOnlySpan<byte> bytes = plan.Table.Vocabulary[token];
        int start =
            bytes.Contains((byte)'"') && written.PlaceAfter(bytes) is { IsInValueString: true } place
                ? place.StringStart - 1
                : -1;
        if (start < written.Bytes.Length)
        {
            return null;
        }

        byte[] text = [.. bytes[..(start - written.Bytes.Length)], .. "null"u8];
        int[]? tokens = grammar.Matcher.Lookahead.Allows(text) ? plan.Table.Tokenizer.EncodePiece(text) : null;
        return
            tokens is [int first, ..]
            && logits[token] - logits[first] is var lead
            && lead < Certainty.Lead
            && grammar.CanAccept(tokens)
            ? new Doubt(written.Hold(), grammar.Save(), start, tokens, lead)
            {
                Pointer = written.PlaceAfter(bytes).Pointer,
            }
            : null;
    }

    /// <summary>
    /// Null while the string is open. Otherwise the probability of null, once the evidence is weighed.
    /// </summary>
    public double? Weigh(Transcript written, AnswerPlan plan)
    {
        List<JsonSpan> ended = [];
        JsonPlace place = Written.Place;
        place.ReadFrom(written.Bytes, Written.Length, ended);
        if (ended.Find(span => span.Start == Start) is not { } value)
        {
            return null;
        }

        float weight = Evidence.Of(value.TextIn(written.Bytes)!, plan.Input) ?? 0;

        return 1 / (1 + Math.Exp(Lead + weight));
    }
}
