namespace Formwork.Benchmarks.Workloads;

/// <summary>A schema that can be made at any size, with a text that fits it.</summary>
internal sealed record LargeSchema(string Name, int Size, Func<int, string> Schema, Func<int, string> Instance);

/// <summary>Honest schemas that are merely big. Their cost must grow no faster than they do.</summary>
internal static class LargeSchemas
{
    public static LargeSchema[] All { get; } =
    [
        new(
            "enum values",
            10_000,
            size => $$"""{"type":"array","items":{"enum":[{{List(size, index => $"\"{Word(index)}\"")}}]} }""",
            size => $"[{List(100, index => $"\"{Word(index * (size - 1) / 99)}\"")}]"
        ),
        new(
            "integer enum values",
            10_000,
            size => $$"""{"type":"array","items":{"enum":[{{List(size, index => $"{index * 7}")}}]} }""",
            size => $"[{List(100, index => $"{index * (size - 1) / 99 * 7}")}]"
        ),
        new("optional properties", 2_000, size => Properties(size, required: 0), Members),
        new("required properties", 2_000, size => Properties(size, required: size), Members),
        new(
            "maxItems and maxLength, three deep",
            100_000,
            size =>
                Nest(
                    3,
                    $$"""{"type":"array","maxItems":{{size}},"items":""",
                    $$"""{"type":"string","maxLength":{{size}}}""",
                    "}"
                ),
            size =>
                $"[[[{List(size / 100, index => $"\"{Word(index)}\"")}, "
                + $"\"{string.Concat(Enumerable.Repeat("long text ", size / 10))}\"]]]"
        ),
        new(
            "nested arrays",
            200,
            size => Nest(size, """{"type":"array","minItems":1,"items":""", """{"type":"integer"}""", "}"),
            size => Nest(size, "[", "1", "]")
        ),
        new(
            "nested objects",
            200,
            size =>
                Nest(size, """{"type":"object","required":["a"],"properties":{"a":""", """{"type":"integer"}""", "}}"),
            size => Nest(size, """{"a": """, "1", "}")
        ),
        new(
            "depth of a recursive answer",
            200,
            _ => """{"anyOf":[{"type":"integer"},{"type":"array","items":{"$ref":"#"}}]}""",
            size => Nest(size, "[", "1", "]")
        ),
    ];

    public static string List(int count, Func<int, string> item) =>
        string.Join(", ", Enumerable.Range(0, count).Select(item));

    public static string Nest(int depth, string open, string middle, string close) =>
        string.Concat(Enumerable.Repeat(open, depth)) + middle + string.Concat(Enumerable.Repeat(close, depth));

    private static string Properties(int count, int required) =>
        $$"""
            {"type":"object","additionalProperties":false,"required":[{{List(required, index =>
                $"\"{Word(index)}\""
            )}}],
             "properties":{ {{List(count, index =>
                $$"""  "{{Word(index)}}":{"type":"integer","maximum":{{index}}} """
            )}} } }
            """;

    private static string Members(int count) => $"{{{List(count, index => $"\"{Word(index)}\": {index}")}}}";

    /// <summary>A distinct, pronounceable word for each number, so that the words branch as real names do.</summary>
    private static string Word(int index) =>
        $"{"bcdfghklmnprstvz"[index % 16]}{"aeiou"[index / 16 % 5]}{(index < 80 ? "" : Word((index / 80) - 1))}";
}
