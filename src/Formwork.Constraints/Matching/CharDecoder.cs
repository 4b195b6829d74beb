using System.Globalization;
using System.Text;

namespace Formwork.Constraints.Matching;

/// <summary>Two ranges of code points, either of which may be empty. Surrogates inside them do not count.</summary>
internal readonly record struct CharRanges(int First, int Last, int SecondFirst = 1, int SecondLast = 0)
{
    public static CharRanges All => new(0, 0x10FFFF);

    public bool Contains(int character) =>
        (character >= First && character <= Last) || (character >= SecondFirst && character <= SecondLast);

    public (int First, int Last) this[int index] => index == 0 ? (First, Last) : (SecondFirst, SecondLast);
}

/// <summary>
/// Turns the bytes of a JSON string into code points, whether they are UTF-8, escapes or escaped surrogate pairs.
/// It refuses a byte as soon as no character can come of it.
/// </summary>
internal struct CharDecoder
{
    public const int Invalid = -1;
    public const int Incomplete = -2;
    public const int Quote = -3;

    // The steps. An escape's count up through "\uXXXX\uXXXX"; UTF-8's say how long the sequence is and how much of it
    // is missing.
    private const int Backslash = 1;
    private const int FirstHex = 2;
    private const int SecondBackslash = 6;
    private const int SecondU = 7;
    private const int SecondHex = 8;
    private const int Utf8 = 16;
    private const int BitsWidth = 22;

    private int _step;
    private int _bits;

    public readonly bool IsReady => _step == 0;

    public readonly bool IsInEscape => _step is > 0 and < Utf8;

    public readonly bool IsAfterBackslash => _step == Backslash;

    /// <summary>The whole state as one positive number, in which escapes sort before UTF-8.</summary>
    public readonly int Packed => (_step << BitsWidth) | _bits;

    /// <summary>The characters that the bytes so far can still become.</summary>
    public readonly CharRanges Ranges
    {
        get
        {
            switch (_step)
            {
                case <= FirstHex:
                    return CharRanges.All;
                case < SecondBackslash:
                    var (first, last) = Span(4 * (SecondBackslash - _step));
                    return new(
                        first,
                        last,
                        Supplementary(Math.Max(first, 0xD800), 0),
                        Supplementary(Math.Min(last, 0xDBFF), 0x3FF)
                    );
                case < Utf8:
                    // The bits are those of the code point less 0x10000. The low surrogate's first digit adds none, and
                    // its second two.
                    (first, last) = Span(_step <= SecondHex + 1 ? 10 : 4 * (SecondHex + 4 - _step));
                    return new(first + 0x10000, last + 0x10000);
                default:
                    (first, last) = Span(6 * (_step & 3));
                    return new(
                        Math.Max(
                            first,
                            (_step - Utf8) >> 2 == 0 ? 0x80
                                : (_step - Utf8) >> 2 == 1 ? 0x800
                                : 0x10000
                        ),
                        Math.Min(last, 0x10FFFF)
                    );
            }
        }
    }

    public static CharDecoder Unpack(int packed) =>
        new() { _step = packed >> BitsWidth, _bits = packed & ((1 << BitsWidth) - 1) };

    public static bool NeedsEscape(int character) => character is < 0x20 or '"' or '\\';

    /// <summary>
    /// Gives a finished character, or <see cref="Incomplete"/>, <see cref="Quote"/> or <see cref="Invalid"/>.
    /// </summary>
    public int Feed(byte next) =>
        _step == 0 && next is >= 0x20 and < 0x80 and not (byte)'"' and not (byte)'\\' ? next : FeedUnusual(next);

    /// <summary>
    /// Adds the bytes that finish the character under way, or a whole one, as a given one of <see cref="Ranges"/>.
    /// </summary>
    public readonly void Finish(int character, List<byte> output)
    {
        if (_step >= Utf8 || (IsReady && !NeedsEscape(character)))
        {
            Span<byte> bytes = stackalloc byte[4];
            int length = new Rune(character).EncodeToUtf8(bytes);
            output.AddRange(bytes[(IsReady ? 0 : length - (_step & 3))..length]);
            return;
        }

        int letter =
            character < 0x80 && _step <= Backslash
                ? "\"\\/\b\f\n\r\t".IndexOf((char)character, StringComparison.Ordinal)
                : -1;
        string escape =
            letter >= 0
                ? "\\" + "\"\\/bfnrt"[letter]
                : string.Concat(
                    char.ConvertFromUtf32(character)
                        .Select(unit => "\\u" + ((int)unit).ToString("x4", CultureInfo.InvariantCulture))
                );
        output.AddRange(Encoding.ASCII.GetBytes(escape[_step..]));
    }

    private static int Supplementary(int high, int low) => 0x10000 + ((high - 0xD800) << 10) + low;

    private static int HexValue(byte next) =>
        char.IsAsciiDigit((char)next) ? next - '0'
        : char.IsAsciiHexDigit((char)next) ? (next | 0x20) - 'a' + 10
        : -1;

    private readonly (int First, int Last) Span(int missingBits) =>
        (_bits << missingBits, ((_bits + 1) << missingBits) - 1);

    private int FeedUnusual(byte next)
    {
        int hex = HexValue(next);
        switch (_step)
        {
            case 0:
                return next switch
                {
                    (byte)'"' => Quote,
                    (byte)'\\' => Await(Backslash, 0),
                    >= 0xC2 and < 0xE0 => Await(Utf8 + 1, next & 0x1F),
                    >= 0xE0 and < 0xF0 => Await(Utf8 + 4 + 2, next & 0x0F),
                    >= 0xF0 and < 0xF5 => Await(Utf8 + 8 + 3, next & 0x07),
                    _ => Invalid,
                };
            case Backslash:
                int letter = "\"\\/bfnrt"u8.IndexOf(next);
                return letter >= 0 ? Complete("\"\\/\b\f\n\r\t"[letter])
                    : next == 'u' ? Await(FirstHex, 0)
                    : Invalid;
            case < SecondBackslash:
                int unit = (_bits << 4) | hex;
                return hex < 0 || (_step == FirstHex + 1 && unit is >= 0xDC and <= 0xDF) ? Invalid
                    : _step < SecondBackslash - 1 ? Await(_step + 1, unit)
                    : char.IsHighSurrogate((char)unit) ? Await(SecondBackslash, unit - 0xD800)
                    : Complete(unit);
            case SecondBackslash or SecondU:
                return next == (_step == SecondU ? 'u' : '\\') ? Await(_step + 1, _bits) : Invalid;
            case SecondHex:
                return hex == 0xD ? Await(_step + 1, _bits) : Invalid;
            case SecondHex + 1:
                return hex >= 0xC ? Await(_step + 1, (_bits << 2) | (hex & 3)) : Invalid;
            case < Utf8:
                return hex < 0 ? Invalid
                    : _step == SecondHex + 2 ? Await(_step + 1, (_bits << 4) | hex)
                    : Complete(0x10000 + ((_bits << 4) | hex));
            default:
                (_step, _bits) = (_step - 1, (_bits << 6) | (next & 0x3F));
                CharRanges ranges = Ranges;
                return (next & 0xC0) != 0x80 || ranges.First > ranges.Last || ranges.First is >= 0xD800 and <= 0xDFFF
                        ? Invalid
                    : (_step & 3) == 0 ? Complete(_bits)
                    : Incomplete;
        }
    }

    private int Await(int step, int bits)
    {
        (_step, _bits) = (step, bits);
        return Incomplete;
    }

    private int Complete(int character)
    {
        this = default;
        return character;
    }
}
