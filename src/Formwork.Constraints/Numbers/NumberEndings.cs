using System.Globalization;

namespace Formwork.Constraints.Numbers;

/// <summary>
/// Lists the texts that complete a live number: one for each value that it can still take, about the shortest first.
/// </summary>
internal static class NumberEndings
{
    public static IEnumerable<string> Of(NumberGuard guard, NumberPrefix number, byte[] digits)
    {
        if (number.Part >= NumberPart.ExponentMark)
        {
            IEnumerable<string> exponents = OfExponent(guard, number, digits);
            return digits.Length == 0 ? exponents.Take(1) : exponents;
        }

        return digits.Length == 0 && guard.AllowsZero(number)
            ? NonZero(guard, number, digits).Prepend(number.IsWhole ? "" : "0")
            : NonZero(guard, number, digits);
    }

    private static IEnumerable<string> NonZero(NumberGuard guard, NumberPrefix number, byte[] digits)
    {
        IEnumerable<string> endings = OfMantissa(guard, number, digits);
        if (number.Part == NumberPart.None)
        {
            IEnumerable<string> negative = OfMantissa(
                    guard,
                    new NumberPrefix { Part = NumberPart.Minus, IsNegative = true },
                    digits
                )
                .Select(ending => "-" + ending);
            endings =
                negative.FirstOrDefault()?.Length < endings.FirstOrDefault()?.Length
                    ? negative.Concat(endings)
                    : endings.Concat(negative);
        }

        foreach (string ending in endings)
        {
            yield return ending;
        }
    }

    private static IEnumerable<string> OfMantissa(NumberGuard guard, NumberPrefix number, byte[] digits)
    {
        int natural = number.Part <= NumberPart.Minus ? 1 : number.Scale;
        if (guard.Members(number) is not { } set)
        {
            return [];
        }

        NumberSpelling spelling = guard.Spelling;
        int room = number.Part is NumberPart.Zero or >= NumberPart.Point
            ? spelling.Decimals - number.FractionDigits
            : int.MaxValue;
        IEnumerable<ExactNumber> members = set.Members(digits, guard.OpenScales(number), natural, room);
        if (guard.IsLiveAsMantissa(number, digits))
        {
            room = spelling.MantissaDecimals - number.FractionDigits;
            members = members.Concat(set.Members(digits, spelling.ExponentReach, natural, room));
        }

        return members.Select(member => Spell(number, new Magnitude(member)));
    }

    private static string Spell(NumberPrefix number, Magnitude target)
    {
        string rest = string.Concat(target.Digits.Skip(number.DigitCount));
        if (number.Part is NumberPart.None or NumberPart.Minus or NumberPart.Integer)
        {
            int wholeDigits = target.Scale - number.DigitCount;
            return wholeDigits >= rest.Length ? rest.PadRight(wholeDigits, '0')
                : wholeDigits >= 0 && target.Scale > 0 ? rest.Insert(wholeDigits, ".")
                : number.DigitCount == 0 ? "0." + new string('0', -target.Scale) + rest
                : (rest.Length == 0 ? "" : "." + rest) + Exponent(wholeDigits);
        }

        int zeros = number.DigitCount == 0 ? Math.Max(0, number.Scale - target.Scale) : 0;
        string fraction = new string('0', zeros) + rest;
        return (number.Part == NumberPart.Zero ? "." : "")
            + (fraction.Length == 0 && number.Part == NumberPart.Point ? "0" : fraction)
            + Exponent(target.Scale - (number.Scale - zeros));
    }

    private static string Exponent(int exponent) =>
        exponent == 0 ? "" : "e" + exponent.ToString(CultureInfo.InvariantCulture);

    private static IEnumerable<string> OfExponent(NumberGuard guard, NumberPrefix start, byte[] digits)
    {
        Queue<(NumberPrefix Number, string Text)> queue = [];
        queue.Enqueue((start, ""));
        while (queue.TryDequeue(out var candidate))
        {
            if (guard.Accepts(candidate.Number, digits))
            {
                yield return candidate.Text;
            }

            // Further leading zeros would spell the same values again, without end.
            foreach (
                char next in candidate.Number is { Exponent: 0, ExponentDigits: > 0 } ? "123456789" : "0123456789-"
            )
            {
                NumberPrefix longer = candidate.Number;
                if (longer.TryAppend(next) && guard.IsLive(longer, digits))
                {
                    queue.Enqueue((longer, candidate.Text + next));
                }
            }
        }
    }
}
