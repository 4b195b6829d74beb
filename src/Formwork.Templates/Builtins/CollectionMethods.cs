using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>
/// The methods of lists and dictionaries. Jinja's sandbox forbids those that change one, but templates that were
/// written for llama.cpp use them. They are allowed on what the template itself has made.
/// </summary>
internal static class CollectionMethods
{
    public static Func<Arguments, Value>? Find(Map map, string name) =>
        name switch
        {
            "get" => given => map.Find(given.Require(0, "key")) ?? given.Find(1, "default") ?? Value.None,
            "keys" => _ => View(name, map.Iterate()),
            "values" => _ => View(name, map.Members().Select(member => member.Value)),
            "items" => _ => View(name, map.Pairs()),
            "copy" => _ => new Map(map.Members()),
            "update" when !map.IsGiven => given => Update(map, given),
            "pop" when !map.IsGiven => given => map.Remove(given.Require(0, "key")) ?? given.Require(1, "default"),
            _ => null,
        };

    public static Func<Arguments, Value>? Find(Sequence items, string name) =>
        name switch
        {
            _ when items.Kind == SequenceKind.View => null,
            "count" => given => items.Iterate().Count(item => Comparison.AreEqual(item, given.Require(0, "value"))),
            "index" => given =>
                items.Items.FindIndex(item => Comparison.AreEqual(item, given.Require(0, "value")))
                    is >= 0
                        and int index
                    ? index
                    : throw new RenderingException("The value is not in the list."),
            _ when items.Kind != SequenceKind.List => null,
            "copy" => _ => new Sequence(items.Items),
            _ when items.IsGiven => null,
            "append" => given => Extend(items, [given.Require(0, "object")]),
            "extend" => given => Extend(items, new Sequence(given.Require(0, "iterable").Iterate()).Items),
            "pop" => given => Pop(items, given.Find(0, "index")?.ToIndex() ?? -1),
            _ => null,
        };

    /// <summary>What Python's <c>dict</c> makes of a dictionary or of pairs, and of named arguments.</summary>
    public static Map ToMap(Arguments given)
    {
        IEnumerable<(Value, Value)> members = given.Positional switch
        {
            [] => [],
            [Map map] => map.Members(),
            [Value pairs, ..] => pairs
                .Iterate()
                .Select(pair =>
                    pair.Iterate().Take(3).ToArray() is [Value key, Value value]
                        ? (key, value)
                        : throw pair.Unfit("stand for a key and its value")
                ),
        };
        return new Map(members.Concat(given.NamedMembers()));
    }

    private static Sequence View(string name, IEnumerable<Value> items) =>
        new(items, SequenceKind.View) { Label = $"dict_{name}" };

    private static Value Update(Map map, Arguments given)
    {
        foreach ((Value key, Value value) in ToMap(given).Members())
        {
            map.Set(key, value);
        }

        return Value.None;
    }

    private static Value Extend(Sequence list, List<Value> items)
    {
        list.Extend(items);
        return Value.None;
    }

    private static Value Pop(Sequence list, int index)
    {
        index += index < 0 ? list.Count() : 0;
        Value item = list.Items.ElementAtOrDefault(index) ?? throw new RenderingException("The list has no such item.");
        Meter.Copy(list.Count() - index);
        list.Items.RemoveAt(index);
        return item;
    }
}
