using System.Numerics;

namespace Formwork.Templates.Values;

/// <summary>Python's equality, order and membership.</summary>
internal static class Comparison
{
    public static IEqualityComparer<Value> Keys { get; } =
        EqualityComparer<Value>.Create((left, right) => AreEqual(left!, right!), Hash);

    public static bool Apply(string symbol, Value left, Value right) =>
        symbol switch
        {
            "==" => AreEqual(left, right),
            "!=" => !AreEqual(left, right),
            "<" => Order(left, right) < 0,
            "<=" => Order(left, right) <= 0,
            ">" => Order(left, right) > 0,
            ">=" => Order(left, right) >= 0,
            "in" => Contains(right, left),
            _ => !Contains(right, left),
        };

    public static bool AreEqual(Value left, Value right)
    {
        using Meter.Level level = Meter.Descend();
        switch (left, right)
        {
            case (Text first, Text second):
                Meter.Compare(Math.Min(first.Length, second.Length));
                return first.Chars == second.Chars;
            case (Integer or Real, Integer or Real):
                return Order(left, right) == 0;
            case (Sequence first, Sequence second):
                return first.TypeName == second.TypeName
                    && first.Count() == second.Count()
                    && (
                        first.Kind == SequenceKind.View
                            ? first.Iterate().All(item => Contains(second, item))
                            : first.Items.SequenceEqual(second.Items, Keys)
                    );
            case (Map first, Map second):
                return first.Count() == second.Count()
                    && first
                        .Members()
                        .All(member => second.Find(member.Key) is { } other && AreEqual(member.Value, other));
            default:
                return left == right || (left is Undefined && right is Undefined);
        }
    }

    /// <summary>Null where a number is not a number.</summary>
    public static int? Order(Value left, Value right)
    {
        using Meter.Level level = Meter.Descend();
        switch (left, right)
        {
            case (Integer first, Integer second):
                return first.Number.CompareTo(second.Number);
            case (Integer or Real, Integer or Real):
                (double one, double other) = (Arithmetic.ToReal(left), Arithmetic.ToReal(right));
                return double.IsNaN(one) || double.IsNaN(other) ? null : one.CompareTo(other);
            case (Text first, Text second):
                Meter.Compare(Math.Min(first.Length, second.Length));
                int common = first.Chars.AsSpan().CommonPrefixLength(second.Chars);
                return Rank(first, common).CompareTo(Rank(second, common));
            case (Sequence first, Sequence second) when first.TypeName == second.TypeName:
                foreach ((Value item, Value rival) in first.Items.Zip(second.Items))
                {
                    if (!AreEqual(item, rival))
                    {
                        return Order(item, rival);
                    }
                }

                return first.Count().CompareTo(second.Count());
            default:
                throw right is Undefined
                    ? right.Unfit("be compared")
                    : left.Unfit($"be compared with {right.TypeName}");
        }
    }

    /// <summary>A stable merge sort. .NET's own sorts would hide a comparison's fault in another exception.</summary>
    public static List<Value> Sort(IEnumerable<Value> items, Func<Value, Value> key, bool isReversed)
    {
        (Value Key, Value Item)[] from = [.. new Sequence(items).Items.Select(item => (key(item), item))];
        var to = new (Value Key, Value Item)[from.Length];
        for (int width = 1; width < from.Length; width *= 2, (from, to) = (to, from))
        {
            for (int start = 0; start < from.Length; start += 2 * width)
            {
                int middle = Math.Min(start + width, from.Length);
                int end = Math.Min(middle + width, from.Length);
                for (int left = start, right = middle, next = start; next < end; next++)
                {
                    bool takesRight =
                        left == middle
                        || (right < end && Apply(isReversed ? ">" : "<", from[right].Key, from[left].Key));
                    to[next] = from[takesRight ? right++ : left++];
                }
            }
        }

        return [.. from.Select(entry => entry.Item)];
    }

    private static bool Contains(Value container, Value item) =>
        container switch
        {
            Text text => text.IndexOf(item.RequireText(), 0) >= 0,
            Map map => map.Find(item) is not null,
            _ => container.Iterate().Any(member => AreEqual(member, item)),
        };

    /// <summary>Surrogates stand for code points above every other unit's.</summary>
    private static int Rank(Text text, int offset) =>
        offset == text.Length ? -1 : text.Chars[offset] + (char.IsSurrogate(text.Chars[offset]) ? 0x10000 : 0);

    private static int Hash(Value value)
    {
        switch (value)
        {
            case Text text:
                Meter.Copy(text.Length);
                return text.Chars.GetHashCode(StringComparison.Ordinal);
            case Integer integer:
                return integer.Number.GetHashCode();
            case Real real:
                return double.IsInteger(real.Number)
                    ? new BigInteger(real.Number).GetHashCode()
                    : real.Number.GetHashCode();
            case Sequence { IsTuple: true } tuple:
                using (Meter.Descend())
                {
                    return tuple.Iterate().Aggregate(0, (hash, item) => HashCode.Combine(hash, Hash(item)));
                }
            case Sequence or Map:
                throw value.Unfit("be a key");
            default:
                return 0;
        }
    }
}
