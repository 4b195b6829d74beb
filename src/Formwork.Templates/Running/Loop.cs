using Formwork.Templates.Values;

namespace Formwork.Templates.Running;

/// <summary>
/// The variable <c>loop</c>. It looks ahead only when asked, since a loop's condition may read what its body changes.
/// </summary>
/// <param name="items">The items that are still to come.</param>
/// <param name="depth">How many passes of a recursive loop it is within.</param>
/// <param name="recurse">Runs a recursive loop on other items.</param>
internal sealed class Loop(Generator items, int depth, Function? recurse) : Helper
{
    private int _index = -1;
    private Value? _previous;
    private Value? _lastSeen;

    public Value? Current { get; private set; }

    public Function? Recurse => recurse;

    public override string TypeName => "LoopContext";

    public bool MoveNext()
    {
        (_previous, Current) = (Current, items.Take());
        _index++;
        return Current is not null;
    }

    public override int Count() => _index + 1 + items.Count();

    public override Value? Attribute(string name) =>
        name switch
        {
            "index" => _index + 1,
            "index0" => _index,
            "revindex" => items.Count() + 1,
            "revindex0" => items.Count(),
            "first" => _index == 0,
            "last" => items.Peek() is null,
            "length" => Count(),
            "depth" => depth + 1,
            "depth0" => depth,
            "previtem" => _previous,
            "nextitem" => items.Peek(),
            "cycle" => new Function(name, given =>
                given.Require(_index % Math.Max(1, given.Positional.Count), "items")
            ),
            "changed" => new Function(name, given => HasChanged(new Sequence(given.Positional))),
            _ => null,
        };

    private bool HasChanged(Value seen)
    {
        (Value? before, _lastSeen) = (_lastSeen, seen);
        return before is null || !Comparison.AreEqual(before, seen);
    }
}
