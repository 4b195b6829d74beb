using System.Runtime.CompilerServices;
using Formwork.Constraints.Matching;

namespace Formwork.Constraints.Masks;

/// <summary>Where in JSON a token starts. It decides what the token's bytes mean.</summary>
internal enum Entry
{
    BetweenValues,

    /// <summary>Inside a number or a constant, which whitespace would end.</summary>
    InScalar,
    InString,
    AfterBackslash,
}

/// <summary>Where a token escapes a character that needs no escape, or begins an escape that may.</summary>
internal enum EscapePlace
{
    /// <summary>In a string after its first.</summary>
    Later,

    /// <summary>In its first string, which it closes.</summary>
    Closed,

    /// <summary>In its first string, which stays open.</summary>
    Open,
}

/// <summary>
/// A token as JSON's lexer reads it from some <see cref="Entry"/>. Escapes are decoded, and whitespace outside strings
/// is dropped unless it ends a scalar, so the thousands of spellings of a few structures fall together.
/// </summary>
internal struct TokenReading
{
    public int LabelCount;

    /// <summary>The characters that it adds to the first string that it meets, an unfinished one included.</summary>
    public int StringLength;

    /// <summary>The index of the label after that string's closing quote, or zero if it has none.</summary>
    public int EndingStart;

    public int LeadingSpaces;
    public int LongestSpaces;

    /// <summary>The label of its last needless escape, plus one; zero if it has none.</summary>
    public int EscapeEnd;

    /// <summary>The character before its first string's closing quote, if it has both; else negative.</summary>
    public readonly int LastBeforeQuote(ReadOnlySpan<int> labels) =>
        EndingStart > 1 && StringLength > 0 ? labels[EndingStart - 2] : -1;

    public readonly EscapePlace EscapePlace =>
        EndingStart == 0 ? EscapePlace.Open
        : EscapeEnd < EndingStart ? EscapePlace.Closed
        : EscapePlace.Later;

    /// <summary>Null for a token that no JSON text can have there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TokenReading? Read(ReadOnlySpan<byte> bytes, Entry entry, Span<int> labels)
    {
        TokenReading reading = default;
        CharDecoder decoder = default;
        if (entry == Entry.AfterBackslash)
        {
            decoder.Feed((byte)'\\');
        }

        bool isInString = entry >= Entry.InString;
        bool isInScalar = entry == Entry.InScalar;
        int spaces = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            int label = bytes[i];
            if (isInString)
            {
                bool isEscaped = decoder.IsInEscape;
                label = decoder.Feed(bytes[i]);
                if (label == CharDecoder.Invalid)
                {
                    return null;
                }

                if (label == CharDecoder.Incomplete && i < bytes.Length - 1)
                {
                    continue;
                }

                if (decoder.IsInEscape || (isEscaped && !CharDecoder.NeedsEscape(label)))
                {
                    reading.EscapeEnd = reading.LabelCount + 1;
                }

                isInString = label != CharDecoder.Quote;
                reading.StringLength += isInString && reading.EndingStart == 0 ? 1 : 0;
                reading.EndingStart =
                    !isInString && reading.EndingStart == 0 ? reading.LabelCount + 1 : reading.EndingStart;
                label =
                    label >= 0 ? label
                    : isInString ? Labels.Unfinished(decoder)
                    : Labels.Quote;
            }
            else if (Machine.IsWhitespace(label))
            {
                reading.LongestSpaces = Math.Max(reading.LongestSpaces, ++spaces);
                reading.LeadingSpaces += spaces == i + 1 ? 1 : 0;
                if (!isInScalar)
                {
                    continue;
                }

                (label, isInScalar) = (' ', false);
            }
            else
            {
                (spaces, isInString, isInScalar) = (0, label == '"', "0123456789+-.Etruefalsn"u8.Contains(bytes[i]));
                if (!isInScalar && !"\"{}[]:,"u8.Contains(bytes[i]))
                {
                    return null;
                }
            }

            labels[reading.LabelCount++] = label;
        }

        return reading;
    }
}
