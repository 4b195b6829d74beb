using System.Text.Json;
using Formwork.Extraction.Jobs;
using Formwork.Formats;

namespace Formwork.Extraction.Outputs;

/// <summary>A value that has a column or a table of its own, and the members that lead to it.</summary>
internal sealed record Column(IReadOnlyList<string> Path, Shape Shape)
{
    /// <summary>Before the name of a column of the input, where that is taken.</summary>
    public const string CarriedPrefix = "input";

    public string Pointer => Path.Aggregate("", JsonPointer.Append);

    public string Name => Path.Count == 0 ? "value" : string.Join('_', Path);

    /// <summary>
    /// Spreads objects into their members, to any depth. One that may have other members is also kept whole.
    /// </summary>
    public static IEnumerable<Column> Of(Shape shape, params string[] path) =>
        shape is { Kinds: Kinds.Object, Members.Count: > 0 }
            ? shape
                .Members.SelectMany(member => Of(member.Value, [.. path, member.Key]))
                .Concat(shape.IsOpen ? [new Column(path, shape)] : [])
            : [new Column(path, shape)];

    /// <summary>
    /// Takes a name that SQL and spreadsheets, which ignore case, can tell from those that are taken.
    /// </summary>
    public static string Claim(string name, HashSet<string> taken, int maxBytes = int.MaxValue, string prefix = "data")
    {
        string Fit(string start, string end)
        {
            int room = maxBytes - end.Length;
            return string.Concat(start.EnumerateRunes().TakeWhile(letter => (room -= letter.Utf8SequenceLength) >= 0))
                + end;
        }

        name = name.Replace('\0', '_');
        string unique = Fit(name, "");
        for (
            int attempt = 1;
            unique.Length == 0
                || unique.StartsWith("sqlite_", StringComparison.OrdinalIgnoreCase)
                || !taken.Add(unique.ToUpperInvariant());
            attempt++
        )
        {
            unique = Fit($"{prefix}_{name}", attempt == 1 ? "" : $"_{attempt}");
        }

        return unique;
    }

    public JsonElement In(JsonElement value) => Path.Aggregate(value, (outer, name) => outer.Member(name));
}
