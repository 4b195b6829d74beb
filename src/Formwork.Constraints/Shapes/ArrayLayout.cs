namespace Formwork.Constraints.Shapes;

/// <summary>
/// An array's terms as a matcher asks about them. Its state is the number of items and, with counters, their joint
/// state.
/// </summary>
internal sealed class ArrayLayout
{
    private readonly Node[] _prefix;
    private readonly Node _rest;

    public ArrayLayout(ArrayTerms terms, Algebra algebra)
    {
        _prefix = terms.Prefix;
        _rest = terms.Rest ?? algebra.Any;
        Min = terms.Min;
        Max = terms.Max;
        IsUnique = terms.IsUnique && Max > 1;
        Counters = terms.Counters.Length == 0 || Min > Max ? null : new CounterTable(terms, algebra);
        Nodes = Counters?.Nodes ?? [.. _prefix, _rest];
        algebra.Spend(Nodes.Length);
    }

    public Node[] Nodes { get; }

    public CounterTable? Counters { get; }

    public int Min { get; }

    public int Max { get; private set; }

    public bool IsUnique { get; }

    /// <summary>Set where the terms contradict each other in a way that costs do not show.</summary>
    public bool IsImpossible { get; set; }

    /// <summary>Whether another item can always follow.</summary>
    public bool IsEndless => Max == int.MaxValue && Counters is null && !IsUnique;

    /// <summary>The item at a position, where there are no counters.</summary>
    public Node ItemAt(int position) => (uint)position < (uint)_prefix.Length ? _prefix[position] : _rest;

    /// <summary>Whether the same is asked of every item from a position on.</summary>
    public bool IsUniformFrom(int position) => Counters is null && position >= _prefix.Length;

    public bool CanClose(int count, int state) => count >= Min && (Counters is null || Counters.IsMet(state));

    public bool CanGrow(int count, int state) => count < Max && (Counters is null || Counters.CanGrow(count, state));

    /// <summary>The bytes of the items that must still come, each with one separator.</summary>
    public long Remaining(int count, int state)
    {
        if (Counters is not null)
        {
            return Counters.Remaining(count, state);
        }

        long cost = Costs.Times(Costs.Add(_rest.Cost, 1), Min - Math.Max(count, _prefix.Length));
        for (int position = count; position < Min && position < _prefix.Length; position++)
        {
            cost = Costs.Add(cost, _prefix[position].Cost + 1);
        }

        return cost;
    }

    public long Measure()
    {
        Counters?.Solve();
        return IsImpossible ? Costs.Impossible : Costs.Add(2, Remaining(0, 0));
    }

    public void Finish()
    {
        if (Counters is null && Array.FindIndex(Nodes, node => !node.IsSatisfiable) is >= 0 and var position)
        {
            Max = Math.Min(Max, position);
        }
    }
}
