using Formwork.Constraints.Numbers;
using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

// Numbers.
internal sealed partial class Machine
{
    public ReadOnlySpan<byte> DigitsOf(in Cursor cursor) =>
        cursor.Number.DigitCount == 0 ? [] : _digits.AsSpan(cursor.TextStart, cursor.Number.DigitCount);

    /// <summary>
    /// True only if the number under way stays live whichever digits follow, up to <paramref name="count"/> of them.
    /// </summary>
    public bool TakesAnyDigits(in Cursor cursor, int count)
    {
        // Where items must be unique, each way on must leave more values than there have been items.
        for (int items = cursor.IsWatched ? cursor.JournalCount : 0; items > 0; items /= 10)
        {
            count++;
        }

        foreach (ref readonly Runner runner in RunnersOf(cursor))
        {
            if (((NumberShape)runner.Shape).Guard.TakesAnyDigits(cursor.Number, DigitsOf(cursor), count))
            {
                return !cursor.IsWatched || cursor.RunnerCount == 1;
            }
        }

        return false;
    }

    public bool IsAtDigitLimit(in Cursor cursor)
    {
        foreach (ref readonly Runner runner in cursor.Phase == Phase.Number ? RunnersOf(cursor) : [])
        {
            if (((NumberShape)runner.Shape).Guard.IsAtLimit(cursor.Number, DigitsOf(cursor)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Ends the number under way, as the byte after it does.</summary>
    public bool EndNumber(ref Cursor cursor)
    {
        ReadOnlySpan<byte> digits = DigitsOf(cursor);
        bool accepted = false;
        _stamp++;
        foreach (ref readonly Runner runner in RunnersOf(cursor))
        {
            if (((NumberShape)runner.Shape).Guard.Accepts(cursor.Number, digits))
            {
                Mark(runner.Shape);
                accepted = true;
            }
        }

        cursor.TextStart += digits.Length;
        return accepted && EndValue(ref cursor, cursor.IsWatched ? FingerprintOf(cursor.Number, digits) : 0);
    }

    /// <summary>The same for every spelling of a value.</summary>
    private static ulong FingerprintOf(in NumberPrefix number, ReadOnlySpan<byte> digits)
    {
        ulong fingerprint = (ulong)ValueKind.Number;
        foreach (byte digit in digits.TrimEnd((byte)0))
        {
            fingerprint = Fingerprint.Add(fingerprint, digit);
        }

        return digits.IsEmpty
            ? fingerprint
            : Fingerprint.Add(
                Fingerprint.Add(fingerprint, number.Scale + number.SignedExponent),
                number.IsNegative ? '-' : '+'
            );
    }

    private bool StepNumber(ref Cursor cursor, int next)
    {
        int count = cursor.Number.DigitCount;
        if (!cursor.Number.TryAppend(next))
        {
            return false;
        }

        if (cursor.Number.DigitCount > count)
        {
            Stacks.At(ref _digits, cursor.TextStart + count) = (byte)(next - '0');
        }

        ReadOnlySpan<Runner> runners = RunnersOf(cursor);
        if (runners.Length == 1)
        {
            return ((NumberShape)runners[0].Shape).Guard.IsLive(cursor.Number, DigitsOf(cursor))
                && IsUniqueLive(cursor);
        }

        (cursor.RunnerStart, cursor.RunnerCount) = (cursor.RunnerStart + runners.Length, 0);
        foreach (ref readonly Runner runner in runners)
        {
            if (((NumberShape)runner.Shape).Guard.IsLive(cursor.Number, DigitsOf(cursor)))
            {
                PushRunner(ref cursor) = runner;
            }
        }

        return cursor.RunnerCount > 0 && IsUniqueLive(cursor);
    }
}
