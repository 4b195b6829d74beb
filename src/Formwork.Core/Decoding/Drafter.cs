namespace Formwork.Decoding;

/// <summary>
/// Guesses an answer's next tokens: where the text under way stands in the input, it is likely to go on as it does
/// there.
/// </summary>
internal sealed class Drafter(AnswerPlan plan)
{
    /// <summary>How many of the last bytes are looked for. A string that is shorter is looked for whole.</summary>
    private const int MatchLength = 12;

    private const int FirstLength = 3;
    private const int MaxLength = 8;

    /// <summary>The bytes that are tokenized for each token wanted: more than most have.</summary>
    private const int BytesPerToken = 8;

    // It doubles while whole drafts are taken.
    private int _length = FirstLength;

    public void Note(bool wasTakenWhole) => _length = wasTakenWhole ? Math.Min(2 * _length, MaxLength) : FirstLength;

    public ReadOnlyMemory<int> Guess(Transcript written, ReadOnlySpan<byte> offered, int most)
    {
        if (!offered.IsEmpty)
        {
            // A small model nearly always keeps to its best offer, so that is worth reading even in a full batch.
            return Encode(offered, plan.Methods.HasFlag(Methods.FirmOffers) ? MaxLength : most);
        }
        bool isJson = plan.Format.Schema is not null;
        ReadOnlySpan<byte> text =
            !isJson ? written.Bytes
            : written.Place.IsInValueString ? written.Bytes[written.Place.StringStart..]
            : [];
        if (most == 0 || text.Length < (isJson ? 1 : MatchLength))
        {
            return default;
        }

        text = text[Math.Max(0, text.Length - MatchLength)..];
        int start = plan.Input.Escaped.AsSpan().IndexOf(text);
        ReadOnlySpan<byte> rest = start < 0 ? [] : plan.Input.Escaped.AsSpan(start + text.Length);
        rest = rest[..Math.Min(rest.Length, MaxLength * BytesPerToken)];

        // Plain text has no escapes, and nothing follows the end of a turn.
        int stop = rest.IndexOfAny(isJson ? "\n"u8 : "\n\\"u8);
        return Encode(stop < 0 ? rest : rest[..stop], most);
    }

    private ReadOnlyMemory<int> Encode(ReadOnlySpan<byte> rest, int most)
    {
        int count = Math.Min(most, _length);
        rest = rest[..Math.Min(rest.Length, count * BytesPerToken)];
        return rest.IsEmpty || plan.Table.Tokenizer.EncodePiece(rest) is not { } tokens
            ? default
            : tokens.AsMemory(0, Math.Min(count, tokens.Length));
    }
}
