using System.Collections.Frozen;
using System.Numerics;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

internal delegate Value Filter(Value input, Arguments given);

/// <summary>Jinja's filters by name, apart from the few that only web pages need.</summary>
internal static class Filters
{
    private static readonly FrozenDictionary<string, Filter> ByName = new Dictionary<string, Filter>
    {
        ["default"] = Default,
        ["d"] = Default,
        ["length"] = (input, _) => input.Count(),
        ["count"] = (input, _) => input.Count(),
        ["tojson"] = JsonWriter.Write,
        ["attr"] = (input, given) =>
            Members.FindAttribute(input, given.Require(0, "name").ToText()) ?? new Undefined("the attribute"),
        ["int"] = (input, given) =>
            Numbers.FindInteger(input, given.Find(1, "base")?.ToIndex() ?? 10) ?? given.Find(0, "default") ?? 0,
        ["float"] = (input, given) => Numbers.FindReal(input) ?? given.Find(0, "default") ?? new Real(0),
        ["abs"] = (input, _) =>
            input is Integer whole
                ? new Integer(BigInteger.Abs(whole.Number))
                : new Real(Math.Abs(Arithmetic.ToReal(input))),
        ["round"] = (input, given) =>
            Numbers.Round(
                input,
                given.Find(0, "precision")?.ToIndex() ?? 0,
                given.Find(1, "method")?.ToText().Chars ?? "common"
            ),
    }
        .Concat(TextFilters.All)
        .Concat(SequenceFilters.All)
        .ToFrozenDictionary();

    public static bool Exists(string name) => ByName.ContainsKey(name);

    /// <summary>An unknown filter is a fault only where it is reached, as within Jinja's <c>if</c>.</summary>
    public static Value Apply(string name, Value input, Arguments given)
    {
        // The filter map calls others, and so can call itself.
        using Meter.Level level = Meter.Descend();
        return ByName.TryGetValue(name, out Filter? filter) ? filter(input, given) : throw Unknown("filter", name);
    }

    public static RenderingException Unknown(string kind, string name) =>
        new($"There is no {kind} '{name[..Math.Min(name.Length, 40)]}'.");

    private static Value Default(Value input, Arguments given) =>
        input is Undefined || (given.IsSet(1, "boolean") && !input.IsTrue)
            ? given.Find(0, "default_value") ?? ""
            : input;
}
