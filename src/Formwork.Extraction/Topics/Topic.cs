using Formwork.Choosing;
using Formwork.Guiding;
using Formwork.Schemas;

namespace Formwork.Extraction.Topics;

/// <summary>A field that can be asked for by itself, since nothing in the schema ties it to another.</summary>
/// <param name="path">The keys that lead to it.</param>
/// <param name="schema">Its schema.</param>
/// <param name="isRequired">Whether its object must have it.</param>
/// <param name="format">The whole job's format.</param>
internal sealed class Topic(string[] path, Subschema schema, bool isRequired, JsonFormat format)
{
    public string[] Path => path;

    public string Name => path is [.., var last] ? last : "";

    public Subschema Schema => schema;

    public bool IsRequired => isRequired;

    public ValueSchema Value { get; } = new([schema]);

    public FieldCue Cue => field ??= new FieldCue(Name, Value);

    /// <summary>How many strings, numbers and booleans it declares. Those of a list's items count once.</summary>
    public int Width => field > 0 ? field : field = Math.Max(1, Measure(Value));

    /// <summary>
    /// Whether it holds a list or a dictionary at any depth, whose items may stand anywhere in a text.
    /// </summary>
    public bool HasList => Below(Value).Any(value => value.HasType("array") || IsUndeclared(value));

    /// <summary>Whether it is a free string or a number, which a text states in one place.</summary>
    public bool IsStated =>
        !Value.Values.Any() && (Value.HasType("string") || Value.HasType("number") || Value.HasType("integer"));

    /// <summary>
    /// The outline of its items, if it may be a list that has no rule but for each item and its length.
    /// </summary>
    public Outline? Items => field ??= PlainSchemas.ItemsOf(schema) is { } items ? new Outline(items, format) : null;

    public bool IsOfObjects => Items?.Topics is [{ Path.Length: > 0 }, ..];

    /// <summary>Its own cue, and those of the fields within it.</summary>
    public IEnumerable<FieldCue> Cues =>
        Below(Value)
            .SelectMany(value => value.PropertyNames.Select(name => new FieldCue(name, value.Member(name))))
            .Prepend(Cue);

    /// <summary>Itself, its items or its own members: the values that a text may be searched for.</summary>
    public IEnumerable<(FieldCue Cue, ValueSchema Schema)> Stated =>
        Value.HasType("array") ? [(Cue, Value.Item(0))]
        : Value.PropertyNames is [_, ..] names
            ? names.Select(name =>
                (
                    new FieldCue($"{OptionList.AsWords(Name)} {OptionList.AsWords(name)}", Value.Member(name)),
                    Value.Member(name)
                )
            )
        : [(Cue, Value)];

    private static bool IsUndeclared(ValueSchema value) =>
        value.PropertyNames.Count == 0 && (value.HasType("object") || value.Parts.All(part => !part.Rules.Any()));

    private static int Measure(ValueSchema value) =>
        Below(value).Count(inner => !inner.HasType("array") && inner.PropertyNames.Count == 0);

    /// <summary>A value and all within it. An outline has no recursion, so they are finitely many.</summary>
    private static IEnumerable<ValueSchema> Below(ValueSchema value) =>
        value
            .PropertyNames.Select(value.Member)
            .Concat(value.HasType("array") && value.Item(int.MaxValue) is { Parts.Count: > 0 } item ? [item] : [])
            .SelectMany(Below)
            .Prepend(value);
}
