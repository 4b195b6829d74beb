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
                label = decoder.Feed(bytes[i]);
                if (label == CharDecoder.Invalid)
                {
                    return null;
                }

                if (label == CharDecoder.Incomplete && i < bytes.Length - 1)
                {
                    continue;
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
