using static Formwork.Benchmarks.Workloads.LargeSchemas;

namespace Formwork.Benchmarks.Workloads;

/// <summary>
/// Small schemas that cost a naive compiler exponential time, or its stack. Each must be compiled or refused promptly.
/// </summary>
internal static class BlowUps
{
    public static IReadOnlyDictionary<string, Func<string>> All { get; } =
        new Dictionary<string, Func<string>>
        {
            ["nested oneOf"] = () =>
                Chain(40, (index, next) =>
                    $$"""{"oneOf":[{{next}},{"required":["a{{index}}"]},{"required":["b{{index}}"]}]}"""
                ),
            ["nested not"] = () =>
                Chain(40, (index, next) =>
                    $$"""{"not":{"anyOf":[{"required":["a{{index}}","b{{index}}"]},{"allOf":[{{next}},{"required":["c{{index}}"]}]}]} }"""
                ),
            ["wide oneOf"] = () =>
                $$"""{"type":"object","oneOf":[{{List(200, index => $$"""{"required":["a{{index}}","b{{index}}"]}""")}}]}""",
            ["allOf of anyOf"] = () =>
                $$"""{"type":"object","allOf":[{{List(40, index => $$"""{"anyOf":[{"required":["a{{index}}"]},{"required":["b{{index}}"]}]}""")}}]}""",
            ["many conditions"] = () =>
                $$"""{"type":"object","allOf":[{{List(60, index => $$"""{"if":{"required":["a{{index}}"]},"then":{"required":["b{{index}}"]},"else":{"required":["c{{index}}"]} }""")}}]}""",
            ["$ref fan in allOf"] = () => Chain(60, (_, next) => $$"""{"allOf":[{{next}},{{next}}]}"""),
            ["$ref fan in anyOf"] = () =>
                Chain(60, (index, next) =>
                    $$"""{"anyOf":[{"type":"array","items":{{next}}},{"type":"array","maxItems":{{index + 1}},"items":{{next}}}]}"""
                ),
            ["$ref fan in properties"] = () =>
                Chain(60, (_, next) =>
                    $$"""{"type":"object","required":["a","b"],"properties":{"a":{{next}},"b":{{next}}} }"""
                ),
            ["$ref chain of 50,000"] = () => Chain(50_000, (_, next) => next),
            ["$ref chain through 20,000 arrays"] = () =>
                Chain(20_000, (_, next) => $$"""{"type":"array","minItems":1,"items":{{next}}}"""),
            ["$ref to itself"] = () => """{"allOf":[{"$ref":"#"},{"not":{"$ref":"#"}}]}""",
            ["100,000 nested items"] = () => Nest(100_000, """{"items":""", "{}", "}"),
            ["100,000 nested not"] = () => Nest(100_000, """{"not":""", "{}", "}"),
            ["const nested 100,000 deep"] = () => $$"""{"const":{{Nest(100_000, "[", "", "]")}}}""",
            ["many contains"] = () =>
                $$"""{"type":"array","maxItems":20,"allOf":[{{List(30, index => $$"""{"contains":{"type":"integer","multipleOf":{{index + 2}}},"maxContains":2}""")}}]}""",
            ["many patternProperties"] = () =>
                $$"""{"type":"object","minProperties":1,"patternProperties":{ {{List(40, index => $$""" "k{{index}}x":{"minimum":{{index}}} """)}} } }""",
            ["huge exponents"] = () => """{"type":"integer","minimum":1e999999999,"multipleOf":7e-999999999}""",
            ["pattern with 2^40 states"] = () =>
                """{"type":"string","pattern":"^[ab]*a[ab]{40}$","not":{"pattern":"^[ab]*a[ab]{39}[ab]$"}}""",
            ["pattern with nested counts"] = () => Pattern("^(((a{1,100}b?){100}){100}){100}$"),
            ["pattern with nested stars"] = () => Pattern($"^{Nest(200, "(a|", "b", "c?)*")}$"),
            ["pattern with many look-aheads"] = () =>
                Pattern(
                    $"^{string.Concat(Enumerable.Range(0, 26).Select(index => $"(?=.*{(char)('a' + index)})"))}.{{0,25}}$"
                ),
            ["pattern nested 100,000 deep"] = () => Pattern(Nest(100_000, "(", "a", ")")),
            ["pattern of 200,000 parts"] = () => Pattern(Nest(100_000, "a?", "", "a")),
            ["patterns with coprime periods"] = () =>
                $$"""{"type":"string","minLength":1,"allOf":[{{List(12, index => $$"""{"pattern":"^(a{ {{101 + index}} })*$"}""".Replace(" ", ""))}}]}""",
        };

    private static string Pattern(string pattern) => $$"""{"type":"string","pattern":"{{pattern}}"}""";

    /// <summary>Definitions that each refer to the next.</summary>
    private static string Chain(int length, Func<int, string, string> link) =>
        $$"""
            {"$ref":"#/$defs/d0","$defs":{ {{List(length, index =>
                $"\"d{index}\":{link(index, $$"""{"$ref":"#/$defs/d{{index + 1}}"}""")}"
            )}}, "d{{length}}":{"type":"object"} } }
            """;
}
