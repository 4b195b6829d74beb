namespace Formwork.Constraints.Schemas;

/// <param name="Keyword">What the name means.</param>
/// <param name="Since">
/// The first draft that has it. <see cref="SchemaDialect.Gemini"/> marks a spelling of that dialect alone.
/// </param>
internal readonly record struct KeywordName(Keyword Keyword, SchemaDialect Since = SchemaDialect.Draft4);

/// <summary>The names of keywords, in every dialect.</summary>
internal static class Keywords
{
    private static readonly Dictionary<string, KeywordName> Names = Build();

    public static IEnumerable<string> Standard =>
        Names.Where(entry => entry.Value.Since != SchemaDialect.Gemini).Select(entry => entry.Key);

    public static bool TryFind(string name, out KeywordName keyword) => Names.TryGetValue(name, out keyword);

    /// <summary>Whether a keyword belongs to the validation vocabulary, which a metaschema can switch off.</summary>
    public static bool IsValidation(Keyword keyword) =>
        keyword
            is <= Keyword.Const
                or (>= Keyword.Minimum and <= Keyword.MaxContains)
                or (>= Keyword.Required and <= Keyword.MaxProperties)
                or Keyword.DependentRequired;

    private static Dictionary<string, KeywordName> Build()
    {
        Dictionary<string, KeywordName> names = [];
        foreach (Keyword keyword in Enum.GetValues<Keyword>()[..^1])
        {
            string name = keyword.ToString();
            name =
                (keyword is >= Keyword.Ref and <= Keyword.RecursiveRef ? "$" : "")
                + char.ToLowerInvariant(name[0])
                + name[1..];
            names[name] = new(
                keyword,
                keyword switch
                {
                    Keyword.Nullable => SchemaDialect.Automatic,
                    Keyword.Const or Keyword.Contains or Keyword.PropertyNames => SchemaDialect.Draft6,
                    Keyword.If or Keyword.Then or Keyword.Else => SchemaDialect.Draft7,
                    Keyword.MinContains
                    or Keyword.MaxContains
                    or Keyword.RecursiveRef
                    or >= Keyword.DependentRequired => SchemaDialect.Draft201909,
                    Keyword.PrefixItems or Keyword.DynamicRef => SchemaDialect.Draft202012,
                    _ => SchemaDialect.Draft4,
                }
            );

            // Google's Python SDK sends the fields of a responseSchema in snake case.
            string snake = string.Concat(
                name.Select(letter => char.IsUpper(letter) ? $"_{char.ToLowerInvariant(letter)}" : $"{letter}")
            );
            names.TryAdd(
                snake,
                new(
                    keyword,
                    keyword is Keyword.AnyOf or Keyword.PropertyOrdering
                        ? SchemaDialect.Automatic
                        : SchemaDialect.Gemini
                )
            );
        }

        names["ref"] = new(Keyword.Ref, SchemaDialect.Gemini);
        foreach (
            string annotation in (string[])
                [
                    "title",
                    "description",
                    "default",
                    "examples",
                    "example",
                    "deprecated",
                    "readOnly",
                    "writeOnly",
                    "$comment",
                    "contentEncoding",
                    "contentMediaType",
                    "contentSchema",
                    "$schema",
                    "$vocabulary",
                    "$id",
                    "id",
                    "$anchor",
                    "$dynamicAnchor",
                    "$recursiveAnchor",
                    "$defs",
                    "definitions",
                    "defs",
                    "discriminator",
                ]
        )
        {
            names[annotation] = new(Keyword.Annotation);
        }

        return names;
    }
}
