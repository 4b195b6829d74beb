using System.Globalization;
using System.Text;
using Formwork.Constraints.Numbers;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Matching;

/// <summary>What lies between a place in an answer and the next choice.</summary>
/// <param name="Forced">The bytes up to that choice.</param>
/// <param name="Options">
/// The ways to finish a value, if the choice is among a list of them. A string's have its closing quote.
/// </param>
internal readonly record struct Outlook(byte[] Forced, List<byte[]>? Options)
{
    /// <summary>Whether the forced bytes leave nothing to write.</summary>
    public bool IsEnd { get; init; }

    /// <summary>Whether the choice may be a value that starts with a quote.</summary>
    public bool MayOpenString { get; init; }
}

/// <summary>
/// Looks ahead of a machine without moving it, taking JSON to be written on one line with a space after each colon and
/// comma.
/// </summary>
internal readonly struct Lookahead(Machine machine)
{
    private const int MaxForcedBytes = 1024;

    /// <summary>
    /// The numbers that are spelled out as options have at most this many zeros before or after their digits.
    /// </summary>
    private const int MaxExponent = 18;

    /// <summary>Whether the layout has a space next.</summary>
    public bool ExpectsSpace => IsSpaceNext(machine.Current);

    private static ReadOnlySpan<byte> Structure => "\",:]}[{ntfrueals0123456789-+.E"u8;

    /// <param name="owed">Bytes that the grammar allows, and that are already decided on.</param>
    /// <param name="maxOptions">The longest list that is of use.</param>
    public Outlook Find(ReadOnlySpan<byte> owed, int maxOptions)
    {
        List<byte> forced = [.. owed];
        Cursor cursor = machine.Current;
        machine.Step(ref cursor, owed);
        while (forced.Count < MaxForcedBytes && !machine.IsComplete(cursor))
        {
            if (
                cursor is { Phase: Phase.BeforeValue } or { Phase: Phase.String, Length: 0, Decoder.IsReady: true }
                && !IsSpaceNext(cursor)
                && ListOptions(cursor, maxOptions) is { Count: > 1 } options
            )
            {
                return new Outlook([.. forced], options);
            }

            if (
                (
                    IsSpaceNext(cursor)
                        ? (byte)' '
                        : machine.OnlyByteAfter(cursor, cursor.Phase >= Phase.Bare ? Machine.EveryByte : Structure)
                )
                is not byte next
            )
            {
                break;
            }

            machine.Step(ref cursor, next);
            forced.Add(next);
        }

        return new Outlook([.. forced], Options: null)
        {
            IsEnd = cursor is { Level: 0, Phase: Phase.AfterValue },
            MayOpenString = cursor.Phase == Phase.BeforeValue && Allows(cursor, "\""u8),
        };
    }

    public bool Allows(ReadOnlySpan<byte> bytes) => machine.Allows(bytes);

    /// <summary>
    /// Whether a string that is open after some bytes could be closed after some beginning of a text.
    /// </summary>
    /// <param name="bytes">The bytes.</param>
    /// <param name="text">A stretch of a longer source.</param>
    /// <param name="position">Where it starts in that source.</param>
    /// <param name="vain">
    /// Shared by the calls for one source and the same bytes, until one succeeds. Each must start earlier than the
    /// last, and end no later.
    /// </param>
    public bool CanCloseWithin(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> text, int position, VainStates vain)
    {
        Cursor cursor = machine.Current;
        for (bool isLive = machine.Step(ref cursor, bytes); isLive; text = text[1..], position++)
        {
            // Past its least length, a string that may repeat another has no future but that of its state.
            if (
                cursor is { Decoder.IsReady: true, IsWatched: false }
                && machine.RunnersOf(cursor) is [{ Guard: { } guard } runner]
                && cursor.Length >= guard.MinLength
                && !vain.TryEnter(position, guard, runner.State)
            )
            {
                return false;
            }

            if (cursor.Decoder.IsReady && Allows(cursor, "\""u8))
            {
                return true;
            }

            if (text.IsEmpty)
            {
                break;
            }

            isLive = machine.Step(ref cursor, text[0]) && cursor.IsInString;
        }

        return false;
    }

    private static byte[]? Spell(ExactNumber number)
    {
        if (Math.Abs(number.Exponent) > MaxExponent)
        {
            return null;
        }

        string digits = System
            .Numerics.BigInteger.Abs(number.Mantissa)
            .ToString(CultureInfo.InvariantCulture)
            .PadLeft(Math.Max(0, 1 - number.Exponent), '0');
        string text =
            number.Exponent >= 0
                ? digits + new string('0', number.Exponent)
                : digits.Insert(digits.Length + number.Exponent, ".");
        return Encoding.ASCII.GetBytes(number.Sign < 0 ? "-" + text : text);
    }

    private bool IsSpaceNext(in Cursor cursor) =>
        cursor is { Phase: Phase.BeforeValue or Phase.BeforeKey, Spaces: 0, Level: not 0 } && machine.MaxWhitespace > 0;

    private bool Allows(Cursor cursor, ReadOnlySpan<byte> bytes) => machine.Step(ref cursor, bytes);

    /// <summary>Null where some of the values are not listed, or they are too many.</summary>
    private List<byte[]>? ListOptions(Cursor cursor, int most)
    {
        List<byte[]> options = [];
        if (cursor.Phase == Phase.String)
        {
            if (!AddStrings(cursor, [], options, most))
            {
                return null;
            }
        }
        else
        {
            Cursor opened = cursor;
            if (
                Allows(cursor, "{"u8)
                || Allows(cursor, "["u8)
                || (machine.Step(ref opened, (byte)'"') && !AddStrings(opened, "\""u8, options, most))
                || !AddNumbers(cursor, options, most)
            )
            {
                return null;
            }

            options.AddRange([
                [.. "true"u8],
                [.. "false"u8],
                [.. "null"u8],
            ]);
        }

        // The space ends a number, so that one which is only the start of an allowed one is refused.
        Lookahead self = this;
        options =
        [
            .. options
                .DistinctBy(Encoding.Latin1.GetString)
                .Where(option => self.Allows(cursor, [.. option, (byte)' '])),
        ];
        return options.Count <= most ? options : null;
    }

    private bool AddStrings(in Cursor cursor, ReadOnlySpan<byte> opening, List<byte[]> options, int most)
    {
        foreach (Runner runner in machine.RunnersOf(cursor))
        {
            if (runner.Kind != RunnerKind.Literal || options.Count + runner.End - runner.First > most)
            {
                return false;
            }

            for (int text = runner.First; text < runner.End; text++)
            {
                options.Add([.. opening, .. Moves.Rest(runner.Table!.Texts[text], 0, default).Bytes]);
            }
        }

        return true;
    }

    private bool AddNumbers(in Cursor cursor, List<byte[]> options, int most)
    {
        var shapes = new HashSet<NumberShape>();
        foreach (byte first in "-0123456789"u8)
        {
            Cursor begun = cursor;
            foreach (Runner runner in machine.Step(ref begun, first) ? machine.RunnersOf(begun) : [])
            {
                // A list would hold a model to one spelling of a number that it may write in several.
                if (
                    runner.Shape is not NumberShape { Values: { } values } shape
                    || values.Length > most
                    || (machine.IsNarrow && !shape.IsDigitsOnly)
                )
                {
                    return false;
                }

                shapes.Add(shape);
            }
        }

        byte[]?[] numbers = [.. shapes.SelectMany(shape => shape.Values!).Select(Spell)];
        options.AddRange(numbers.OfType<byte[]>());
        return !numbers.Contains(null);
    }
}
