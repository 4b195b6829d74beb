using Formwork.Constraints;
using Formwork.Formats;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Formats;

public class FormatTests
{
    [Fact]
    public async Task Prompt_HasInstructionThenSchemaThenJoinedTurns()
    {
        string seen = "";
        await using IGenerator generator = new ScriptedModel(
            (prompt, written) =>
            {
                seen = prompt;
                return ScriptedModel.Rest("1", written);
            }
        ).Open();

        await generator.AnswerAsync(
            Request(format: new JsonFormat("""{ "type": "integer", "description": "In centimetres." }""")) with
            {
                SystemInstruction = "Be exact.",
                Messages = [new(Role.User, "A rope."), new(Role.User, "How long?")],
            }
        );

        Assert.Matches(
            """^Be exact\.\n\n.*\n\{"type":"integer","description":"In centimetres\."\}\nA rope\.\n\nHow long\?$""",
            seen
        );
    }

    [Theory]
    [InlineData(
        """{"$schema":"https://json-schema.org/draft/2020-12/schema","type":"OBJECT","additionalProperties":false}""",
        """{"type":"object"}"""
    )]
    [InlineData(
        """{"properties":{"$comment":{"const":{"type":"A","$schema":1}}}}""",
        """{"properties":{"$comment":{"const":{"type":"A","$schema":1}}}}"""
    )]
    [InlineData(
        """{"properties":{"first_name":{"title":"First Name"},"b":{"title":"Bin"}}}""",
        """{"properties":{"first_name":{},"b":{"title":"Bin"}}}"""
    )]
    [InlineData(
        """{"properties":{"a":{},"b":{},"c":{}},"propertyOrdering":["c","a"]}""",
        """{"properties":{"c":{},"a":{},"b":{}}}"""
    )]
    [InlineData(
        """{"description":"\u00e9 \ud83e\udd94 <\"a\">\n\u0001"}""",
        """{"description":"é 🦔 <\"a\">\n\u0001"}"""
    )]
    public void ShownSchema_KeepsItsMeaningAndDropsTheRest(string schema, string expected) =>
        Assert.EndsWith(
            "\n" + expected,
            CompiledFormat.From(new JsonFormat(schema), prefixesSpace: false).Instruction,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("""{"type":"STRING","enum":["oak","say \"hi\"","7"]}""", "oak|say \"hi\"|7")]
    [InlineData("""{"type":"INTEGER","format":"enum","enum":["101","201"]}""", "101|201")]
    [InlineData("""{"enum":[300,1.5,true,null]}""", "300|1.5|true")]
    [InlineData(
        """{"anyOf":[{"const":"a"},{"$ref":"#/$defs/b"}],"maxLength":1,"$defs":{"b":{"enum":["b","long"]},"unused":{"enum":["c"]}}}""",
        "a|b"
    )]
    public void BareEnumSchema_GivesTheValuesThatItAllows(string schema, string expected)
    {
        SchemaDialect dialect = schema.Contains("INTEGER", StringComparison.Ordinal)
            ? SchemaDialect.Gemini
            : SchemaDialect.Automatic;

        Assert.Equal(
            expected.Split('|'),
            CompiledFormat.From(new EnumSchemaFormat(schema) { Dialect = dialect }, prefixesSpace: false).Values
        );
    }

    [Fact]
    public void Cache_KeepsWhatIsUsedAndForgetsTheRest()
    {
        var cache = new FormatCache(prefixesSpace: false);
        CompiledFormat used = cache.Get(new EnumFormat(["a", "b"]));
        CompiledFormat unused = cache.Get(new JsonFormat("{}"));

        for (int index = 0; index < 100; index++)
        {
            cache.Get(new JsonFormat($$"""{"const":{{index}}}"""));
            Assert.Same(used, cache.Get(new EnumFormat(["a", "b"])));
        }

        Assert.NotSame(unused, cache.Get(new JsonFormat("{}")));
    }
}
