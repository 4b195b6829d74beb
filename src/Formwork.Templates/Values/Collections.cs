namespace Formwork.Templates.Values;

internal enum SequenceKind
{
    List,
    Tuple,

    /// <summary>A tuple from <c>groupby</c>, whose two items have names.</summary>
    Group,
    Range,

    /// <summary>A dictionary's keys, values or items.</summary>
    View,
}

internal sealed class Sequence : Value
{
    public Sequence(IEnumerable<Value> items, SequenceKind kind = SequenceKind.List)
    {
        Kind = kind;
        Extend(items);
    }

    public List<Value> Items { get; } = [];

    public SequenceKind Kind { get; }

    /// <summary>Whether it is the caller's, which a template must not change.</summary>
    public bool IsGiven { get; init; }

    /// <summary>For a view, Python's name of its type. For a range, how Python prints it.</summary>
    public string Label { get; init; } = "";

    public bool IsTuple => Kind is SequenceKind.Tuple or SequenceKind.Group;

    public override string TypeName =>
        Kind switch
        {
            SequenceKind.List => "list",
            SequenceKind.Range => "range",
            SequenceKind.View => Label,
            _ => "tuple",
        };

    public override bool IsTrue => Items.Count > 0;

    public static Sequence Pair(Value first, Value second) => new([first, second], SequenceKind.Tuple);

    public void Extend(IEnumerable<Value> items)
    {
        foreach (Value item in items)
        {
            // An item is charged for the memory that it may hold, as well as for its time.
            Meter.Spend(4);
            Items.Add(item);
        }
    }

    public override IEnumerable<Value> Iterate()
    {
        for (int index = 0; index < Items.Count; index++)
        {
            Meter.Spend(1);
            yield return Items[index];
        }
    }

    public override int Count() => Items.Count;
}

/// <summary>A dictionary, in the order in which its keys came.</summary>
internal sealed class Map : Value
{
    private readonly OrderedDictionary<Value, Value> _members = new(Comparison.Keys);

    public Map(IEnumerable<(Value Key, Value Value)> members)
    {
        foreach ((Value key, Value value) in members)
        {
            Set(key, value);
        }
    }

    /// <summary>Whether it is the caller's, which a template must not change.</summary>
    public bool IsGiven { get; init; }

    public override string TypeName => "dict";

    public override bool IsTrue => _members.Count > 0;

    public Value? Find(Value key) => _members.GetValueOrDefault(key);

    public void Set(Value key, Value value)
    {
        Meter.Spend(4);
        _members[key] = value;
    }

    public Value? Remove(Value key)
    {
        Meter.Spend(_members.Count);
        return _members.Remove(key, out Value? value) ? value : null;
    }

    public IEnumerable<(Value Key, Value Value)> Members()
    {
        for (int index = 0; index < _members.Count; index++)
        {
            Meter.Spend(1);
            (Value key, Value value) = _members.GetAt(index);
            yield return (key, value);
        }
    }

    public IEnumerable<Value> Pairs() => Members().Select(member => Sequence.Pair(member.Key, member.Value));

    public override IEnumerable<Value> Iterate() => Members().Select(member => member.Key);

    public override int Count() => _members.Count;
}

/// <summary>
/// What filters such as <c>map</c> and <c>select</c> give. As in Python, it is true even when empty, makes each item
/// only when asked, and is used up by one pass.
/// </summary>
internal sealed class Generator(IEnumerable<Value> source) : Value
{
    private readonly Queue<Value> _ahead = new();
    private IEnumerator<Value>? _source;
    private bool _isMaking;

    public override string TypeName => "generator";

    public Value? Peek() => _ahead.Count > 0 || TryMake() ? _ahead.Peek() : null;

    public Value? Take() => Peek() is null ? null : _ahead.Dequeue();

    public override IEnumerable<Value> Iterate()
    {
        while (Take() is { } item)
        {
            yield return item;
        }
    }

    /// <summary>Jinja has no length for one, but templates that were written for llama.cpp ask for it.</summary>
    public override int Count()
    {
        while (TryMake())
        {
            Meter.Spend(4);
        }

        return _ahead.Count;
    }

    private bool TryMake()
    {
        using Meter.Level level = Meter.Descend();
        if (_isMaking)
        {
            throw Unfit("be made of itself");
        }

        _isMaking = true;
        bool isMade = (_source ??= source.GetEnumerator()).MoveNext();
        _isMaking = false;
        if (isMade)
        {
            _ahead.Enqueue(_source.Current);
        }

        return isMade;
    }
}
