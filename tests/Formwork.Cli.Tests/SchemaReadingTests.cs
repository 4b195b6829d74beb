using Formwork.Cli.Schemas;

namespace Formwork.Cli.Tests;

public sealed class SchemaReadingTests
{
    [Theory]
    [InlineData(
        "enum: [NO, yes, on, 12:30, 2024-01-31, 1_000, 1.2.3, '1', \"true\", !!str 5]",
        """{"enum":["NO","yes","on","12:30","2024-01-31","1_000","1.2.3","1","true","5"]}"""
    )]
    [InlineData(
        "enum: [~, null, True, FALSE, !!int '5']\ndefault:",
        """{"enum":[null,null,true,false,5],"default":null}"""
    )]
    [InlineData(
        "enum: [+1, -.5, 5., 0.10, 1e400, 0x1F, 0o17, 12345678901234567890.000000000001]",
        """{"enum":[1,-0.5,5,0.10,1e400,31,15,12345678901234567890.000000000001]}"""
    )]
    [InlineData("type: [string, null]\nconst: {type: null}", """{"type":["string","null"],"const":{"type":null}}""")]
    [InlineData(
        "properties: {1: {}, true: {}, null: {}, '<<': {}}",
        """{"properties":{"1":{},"true":{},"null":{},"<<":{}}}"""
    )]
    [InlineData("a: &x {type: string}\nb: *x", """{"a":{"type":"string"},"b":{"type":"string"}}""")]
    [InlineData(
        "a: &x {p: 1, q: 2}\nb: {o: 0, <<: [*x, {p: 8, r: 9}], q: 3}",
        """{"a":{"p":1,"q":2},"b":{"o":0,"p":1,"r":9,"q":3}}"""
    )]
    [InlineData("---\ndescription: |\n  Two\n  lines é\n---\n", """{"description":"Two\nlines é\n"}""")]
    public void Yaml_BecomesTheJsonThatWasMeant(string yaml, string json) =>
        Assert.Equal(json, YamlSource.Read(yaml).ToJson());

    [Theory]
    [InlineData("a: 1\nb: 2\na: 3", 3, "also on line 1")]
    [InlineData("a: 1\nenum: [007]", 2, "Put it in quotes")]
    [InlineData("maximum: .inf", 1, "JSON has no number .inf")]
    [InlineData("a: !include other.yaml", 1, "the tag !include")]
    [InlineData("a: !!int five", 1, "not what its tag")]
    [InlineData("a: &x\n  b: *x", 2, "use $ref")]
    [InlineData("a: 1\n---\nb: 2", 3, "second YAML document")]
    [InlineData("properties:\n\u00A0\u00A0name: {}", 2, "no-break space")]
    [InlineData("a: 1\ntype:\u00A0string", 2, "no-break space")]
    [InlineData("[a]: 1", 1, "A key must be plain text")]
    [InlineData("<<: 5", 1, "merges a mapping")]
    [InlineData("z: 0\na: [1, 2\nb: 3", 2, "not valid YAML")]
    [InlineData("a: \"\\ud800\"", 1, "not valid YAML")]
    public void YamlThatJsonCannotSay_IsRefusedWithItsLine(string yaml, int line, string expected) =>
        AssertRefused(() => YamlSource.Read(yaml), line, expected);

    [Fact]
    public void AliasBomb_IsRefusedUnexpanded()
    {
        string yaml =
            "l0: &l0 [laugh]\n"
            + string.Concat(
                Enumerable
                    .Range(1, 30)
                    .Select(level =>
                        $"l{level}: &l{level} [{string.Join(", ", Enumerable.Repeat($"*l{level - 1}", 10))}]\n"
                    )
            );

        AssertRefused(() => YamlSource.Read(yaml), 8, "With its aliases expanded");
    }

    [Fact]
    public void DeepNesting_IsRefusedWithoutOverflow()
    {
        string brackets = new string('[', 100_000) + new string(']', 100_000);
        string chain =
            "l0: &l0 []\n"
            + string.Concat(Enumerable.Range(1, 1000).Select(level => $"l{level}: &l{level} [*l{level - 1}]\n"));

        AssertRefused(() => JsonSource.Read(brackets), 1, "nested more than");
        AssertRefused(() => YamlSource.Read(brackets), 1, "nested more than");
        AssertRefused(() => YamlSource.Read(chain), 258, "nested more than");
    }

    [Fact]
    public void JsonWithCommentsAndTrailingCommas_KeepsItsDigits() =>
        Assert.Equal(
            """{"enum":[0.10,1E+400,"é"]}""",
            JsonSource.Read("// Why\n{\"enum\": [0.10, /* big */ 1E+400, \"\\u00e9\",],}").ToJson()
        );

    [Theory]
    [InlineData("{\"a\": 1,\n\"\\u0061\": 2}", 2, "also on line 1")]
    [InlineData("{\n\"é\": “string”}", 2, "column 6. It has a curly quote")]
    [InlineData("{'type': 'string'}", 1, "single quote")]
    [InlineData("{\u00A0\"a\": 1}", 1, "U+00A0")]
    [InlineData("{}\n{}", 2, "not valid JSON")]
    [InlineData("{\"a\": [", 1, "not valid JSON")]
    [InlineData("{\n\"a\": \"\\ud800\"}", 2, "surrogate pair")]
    public void BrokenJson_IsRefusedWithItsLine(string json, int line, string expected) =>
        AssertRefused(() => JsonSource.Read(json), line, expected);

    private static void AssertRefused(Func<SourceNode> read, int line, string expected)
    {
        var error = Assert.Throws<SourceException>(read);
        Assert.Contains(expected, error.Message);
        Assert.Equal(line, error.Line);
    }
}
