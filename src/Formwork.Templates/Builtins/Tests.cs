using System.Collections.Frozen;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>Jinja's tests, as in <c>x is defined</c>.</summary>
internal static class Tests
{
    private static readonly FrozenDictionary<string, Test> ByName = new Dictionary<string, Test>
    {
        ["defined"] = (value, _) => value is not Undefined,
        ["undefined"] = (value, _) => value is Undefined,
        ["none"] = (value, _) => value == Value.None,
        ["boolean"] = (value, _) => value is Flag,
        ["true"] = (value, _) => value == Flag.True,
        ["false"] = (value, _) => value == Flag.False,
        ["integer"] = (value, _) => value is Integer and not Flag,
        ["float"] = (value, _) => value is Real,
        ["number"] = (value, _) => value is Integer or Real,
        ["string"] = (value, _) => value is Text,
        ["mapping"] = (value, _) => value is Map,
        ["sequence"] = (value, _) => value is Text or Map or Undefined or Sequence { Kind: not SequenceKind.View },
        ["iterable"] = (value, _) => value is Text or Map or Undefined or Sequence or Generator,
        ["callable"] = (value, _) => value is Function or Undefined,
        ["escaped"] = (value, _) => value is Text { IsMarkup: true },
        ["lower"] = (value, _) => Casing.IsAll(value.ToText(), upper: false),
        ["upper"] = (value, _) => Casing.IsAll(value.ToText(), upper: true),
        ["odd"] = (value, _) => Leaves(value, divisor: 2, rest: 1),
        ["even"] = (value, _) => Leaves(value, divisor: 2, rest: 0),
        ["divisibleby"] = (value, given) => Leaves(value, given.Require(0, "num"), rest: 0),
        ["sameas"] = (value, given) => IsSame(value, given.Require(0, "other")),
        ["filter"] = (value, _) => value is Text name && Filters.Exists(name.Chars),
        ["test"] = (value, _) => value is Text name && Exists(name.Chars),
    }
        .Concat(Relation("==", "eq", "equalto"))
        .Concat(Relation("!=", "ne"))
        .Concat(Relation("<", "lt", "lessthan"))
        .Concat(Relation("<=", "le"))
        .Concat(Relation(">", "gt", "greaterthan"))
        .Concat(Relation(">=", "ge"))
        .Concat(Relation("in"))
        .ToFrozenDictionary();

    private delegate bool Test(Value value, Arguments given);

    public static bool Apply(string name, Value value, Arguments given) =>
        ByName.TryGetValue(name, out Test? test) ? test(value, given) : throw Filters.Unknown("test", name);

    private static bool Exists(string name) => ByName.ContainsKey(name);

    /// <summary>A comparison under its symbol and its other names.</summary>
    private static IEnumerable<KeyValuePair<string, Test>> Relation(params string[] names) =>
        names.Select(name =>
            KeyValuePair.Create<string, Test>(name, (value, given) =>
                Comparison.Apply(names[0], value, given.Require(0, "other"))
            )
        );

    private static bool Leaves(Value value, Value divisor, int rest) =>
        Comparison.AreEqual(Arithmetic.Apply("%", value, divisor), rest);

    /// <summary>Python keeps one object for each small integer.</summary>
    private static bool IsSame(Value value, Value other) =>
        value == other
        || (value is Integer and not Flag && other is Integer and not Flag && Comparison.AreEqual(value, other));
}
