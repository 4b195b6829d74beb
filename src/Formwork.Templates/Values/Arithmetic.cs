using System.Numerics;

namespace Formwork.Templates.Values;

/// <summary>Python's operators on numbers, texts and lists.</summary>
internal static class Arithmetic
{
    private const int IntegerBits = Limits.IntegerDigits * 10 / 3;

    public static Value Apply(string symbol, Value left, Value right) =>
        (symbol, left, right) switch
        {
            (_, Integer first, Integer second) => OnIntegers(symbol, first.Number, second.Number),
            (_, Integer or Real, Integer or Real) => new Real(OnReals(symbol, ToReal(left), ToReal(right))),
            ("+", Text first, Text second) => Add(first, second),
            ("+", Sequence first, Sequence second) when IsPlain(first) && first.TypeName == second.TypeName => Like(
                first,
                first.Items.Concat(second.Items)
            ),
            ("*", Text text, Integer) => new TextBuilder()
                .Repeat(text, right.ToIndex())
                .ToText()
                .AsMarkup(text.IsMarkup),
            ("*", Sequence items, Integer) when IsPlain(items) => Like(
                items,
                Enumerable.Repeat(items.Items, items.IsTrue ? Math.Max(0, right.ToIndex()) : 0).SelectMany(copy => copy)
            ),
            ("*", Integer, Text or Sequence) => Apply(symbol, right, left),
            (_, _, Undefined) => throw right.Unfit($"stand after {symbol}"),
            _ => throw left.Unfit($"be joined by {symbol} with {right.TypeName}"),
        };

    public static double ToReal(Value value) =>
        value switch
        {
            Real real => real.Number,
            Integer integer => (double)integer.Number,
            _ => throw value.Unfit("stand for a number"),
        };

    /// <summary>A number without its fraction.</summary>
    public static BigInteger ToWhole(Value value) =>
        value is Integer integer ? integer.Number
        : double.IsFinite(ToReal(value)) ? new BigInteger(ToReal(value))
        : throw new RenderingException("An infinite number cannot be made an integer.");

    private static bool IsPlain(Sequence items) => items.IsTuple || items.Kind == SequenceKind.List;

    private static Sequence Like(Sequence model, IEnumerable<Value> items) =>
        new(items, model.IsTuple ? SequenceKind.Tuple : SequenceKind.List);

    private static Text Add(Text left, Text right) =>
        left.IsMarkup || right.IsMarkup
            ? new TextBuilder().Append(Printing.Escape(left)).Append(Printing.Escape(right)).ToText().AsMarkup()
            : new TextBuilder().Append(left).Append(right).ToText();

    private static Value OnIntegers(string symbol, BigInteger left, BigInteger right)
    {
        if (symbol == "/" || (symbol == "**" && right.Sign < 0))
        {
            return new Real(OnReals(symbol, (double)left, (double)right));
        }

        long bits = BigInteger.Abs(left).GetBitLength();
        if (symbol == "**" && (right > int.MaxValue || (bits - 1) * right > IntegerBits))
        {
            throw TooLarge();
        }

        BigInteger result = symbol switch
        {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "**" => BigInteger.Pow(left, (int)right),
            _ when right.IsZero => throw DivisionByZero(),
            "%" => Remainder(left, right),
            _ => (left - Remainder(left, right)) / right,
        };
        Meter.Spend((bits + result.GetBitLength()) / 32);
        return result.GetBitLength() <= IntegerBits ? new Integer(result) : throw TooLarge();
    }

    /// <summary>It has the divisor's sign.</summary>
    private static T Remainder<T>(T left, T right)
        where T : INumber<T> =>
        left % right is var rest && !T.IsZero(rest) && T.IsNegative(rest) != T.IsNegative(right) ? rest + right : rest;

    private static double OnReals(string symbol, double left, double right) =>
        symbol switch
        {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "**" => left == 0 && right < 0 ? throw DivisionByZero() : Math.Pow(left, right),
            _ when right == 0 => throw DivisionByZero(),
            "/" => left / right,
            "%" => Math.CopySign(Remainder(left, right), right),
            _ => Math.CopySign(Math.Round((left - Remainder(left, right)) / right), left / right),
        };

    private static RenderingException DivisionByZero() => new("The template divides by zero.");

    private static RenderingException TooLarge() =>
        new($"The template makes an integer of more than {Limits.IntegerDigits} digits.");
}
