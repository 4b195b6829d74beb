namespace Formwork.Constraints.Shapes;

/// <summary>
/// Between <paramref name="Min"/> and <paramref name="Max"/> of the items from <paramref name="Start"/> on are in
/// <paramref name="Item"/>.
/// </summary>
internal readonly record struct ItemCounter(Node Item, int Start, int Min, int Max = int.MaxValue);

/// <summary>What is asked of an array.</summary>
internal sealed record ArrayTerms
{
    public static ArrayTerms None { get; } = new();

    public Node[] Prefix { get; init; } = [];

    /// <summary>The items after the prefix; null allows any.</summary>
    public Node? Rest { get; init; }

    public int Min { get; init; }

    public int Max { get; init; } = int.MaxValue;

    public bool IsUnique { get; init; }

    /// <summary>The negation of <see cref="IsUnique"/>. It is refused unless it cancels out.</summary>
    public bool NeedsRepeat { get; init; }

    public ItemCounter[] Counters { get; init; } = [];

    /// <summary>How many leading items <c>unevaluatedItems</c> passes over.</summary>
    public int EvaluatedCount { get; init; }

    /// <summary>Later items that it passes over too.</summary>
    public Node[] EvaluatedItems { get; init; } = [];

    public Node ItemAt(int position, Algebra algebra) =>
        position < Prefix.Length ? Prefix[position] : Rest ?? algebra.Any;

    public ArrayTerms Intersect(ArrayTerms other, Algebra algebra)
    {
        var prefix = new Node[Math.Max(Prefix.Length, other.Prefix.Length)];
        algebra.Spend(10 + prefix.Length + Counters.Length + other.Counters.Length);
        for (int position = 0; position < prefix.Length; position++)
        {
            prefix[position] = algebra.All(ItemAt(position, algebra), other.ItemAt(position, algebra));
        }

        return new()
        {
            Prefix = prefix,
            Rest = algebra.All(Rest ?? algebra.Any, other.Rest ?? algebra.Any),
            Min = Math.Max(Min, other.Min),
            Max = Math.Min(Max, other.Max),
            IsUnique = IsUnique || other.IsUnique,
            NeedsRepeat = NeedsRepeat || other.NeedsRepeat,
            Counters = [.. Counters.Union(other.Counters)],
            EvaluatedCount = Math.Max(EvaluatedCount, other.EvaluatedCount),
            EvaluatedItems = [.. EvaluatedItems.Union(other.EvaluatedItems)],
        };
    }

    /// <summary>Each way to break these terms.</summary>
    public IEnumerable<ArrayTerms> Breaches(Algebra algebra)
    {
        if (Min > 0)
        {
            yield return new() { Max = Min - 1 };
        }

        if (Max != int.MaxValue)
        {
            yield return new() { Min = Max + 1 };
        }

        for (int position = 0; position < Prefix.Length; position++)
        {
            foreach (Node part in Prefix[position] == algebra.Any ? [] : Prefix[position].Conjuncts)
            {
                algebra.Spend(position);
                yield return new()
                {
                    Prefix = [.. Enumerable.Repeat(algebra.Any, position), algebra.Not(part)],
                    Min = position + 1,
                };
            }
        }

        foreach (Node part in Rest is null || Rest == algebra.Any ? [] : Rest.Conjuncts)
        {
            yield return part == algebra.Nothing
                ? new() { Min = Prefix.Length + 1 }
                : new() { Counters = [new(algebra.Not(part), Prefix.Length, Min: 1)] };
        }

        foreach (ItemCounter counter in Counters)
        {
            if (counter.Min == 1)
            {
                yield return new()
                {
                    Prefix = [.. Enumerable.Repeat(algebra.Any, counter.Start)],
                    Rest = algebra.Not(counter.Item),
                };
            }
            else if (counter.Min > 1)
            {
                yield return new() { Counters = [counter with { Min = 0, Max = counter.Min - 1 }] };
            }

            if (counter.Max != int.MaxValue)
            {
                yield return new() { Counters = [counter with { Min = counter.Max + 1, Max = int.MaxValue }] };
            }
        }

        if (IsUnique)
        {
            yield return new() { NeedsRepeat = true, Min = 2 };
        }

        if (NeedsRepeat)
        {
            yield return new() { IsUnique = true };
        }
    }
}
