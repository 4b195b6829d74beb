using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class GeminiDialectTests
{
    private static readonly GrammarOptions Gemini = new() { Dialect = SchemaDialect.Gemini };

    [Theory]
    [InlineData("STRING", "'a'", "1")]
    [InlineData("NUMBER", "1.5", "'1'")]
    [InlineData("INTEGER", "-3", "1.5")]
    [InlineData("BOOLEAN", "true", "1")]
    [InlineData("BOOL", "false", "null")]
    [InlineData("ARRAY", "[1]", "{}")]
    [InlineData("OBJECT", "{'a':1}", "[]")]
    [InlineData("NULL", "null", "0")]
    public void TypeInEitherLetterCase_IsEnforced(string type, string valid, string invalid)
    {
        Given($"{{'type':'{type}'}}", Gemini).Accepts(valid).Rejects(invalid).WarnsAt();
        Given($"{{'type':'{type.ToLowerInvariant()}'}}", Gemini).Accepts(valid).Rejects(invalid);
        Given($"{{'type':'{type}'}}").Accepts(valid).Rejects(invalid);
    }

    [Fact]
    public void UnspecifiedType_AllowsAnyValue() =>
        Given("{'type':'TYPE_UNSPECIFIED'}", Gemini).Accepts("1", "'a'", "[]");

    [Theory]
    [InlineData("{'type':'STRING','nullable':true}")]
    [InlineData("{'type':'STRING','nullable':true,'enum':['a']}")]
    [InlineData("{'nullable':true,'anyOf':[{'type':'STRING'},{'type':'BOOLEAN'}]}")]
    [InlineData("{'nullable':true,'ref':'#/defs/Name','defs':{'Name':{'type':'STRING'}}}")]
    public void Nullable_AddsNull(string schema)
    {
        Given(schema, Gemini).Accepts("null", "'a'").Rejects("1");
        Given(schema.Replace("true", "false"), Gemini).Accepts("'a'").Rejects("null");
    }

    [Theory]
    [InlineData(SchemaDialect.Gemini)]
    [InlineData(SchemaDialect.Automatic)]
    public void NullableAsAListOfNames_AddsNullToThoseProperties(SchemaDialect dialect) =>
        Given(
                "{'type':'OBJECT','properties':{'a':{'type':'STRING'},'b':{'type':'STRING'}},'nullable':['a']}",
                new() { Dialect = dialect }
            )
            .Accepts("{'a':null,'b':'x'}")
            .Rejects("{'b':null}", "null");

    [Fact]
    public void EnumOfANumberType_GivesUnquotedNumbers()
    {
        Given("{'type':'INTEGER','format':'enum','enum':['101','201']}", Gemini)
            .Accepts("101", "201")
            .Rejects("'101'", "102")
            .WarnsAt();
        Given("{'type':'NUMBER','enum':['0.5',2]}", Gemini).Accepts("0.5", "2").Rejects("'0.5'");
        Given("{'type':'STRING','format':'enum','enum':['101']}", Gemini).Accepts("'101'").Rejects("101");
    }

    [Fact]
    public void CountsWrittenAsStrings_AreReadAsProtobufWritesThem() =>
        Given(
                "{'type':'ARRAY','minItems':'1','maxItems':'2','items':{'type':'STRING','minLength':'1','maxLength':'9223372036854775807'}}",
                Gemini
            )
            .Accepts("['a']", "['a','b']")
            .Rejects("[]", "['']", "['a','b','c']");

    [Fact]
    public void BoundsLengthsAndPattern_AreEnforced()
    {
        Given("{'type':'NUMBER','minimum':0.5,'maximum':2.0}", Gemini).Accepts("0.5", "2").Rejects("0.49", "2.01");
        Given("{'type':'STRING','minLength':2,'maxLength':3,'pattern':'^a'}", Gemini)
            .Accepts("'ab'")
            .Rejects("'a'", "'abcd'", "'ba'");
        Given("{'type':'OBJECT','minProperties':1,'maxProperties':1}", Gemini)
            .Accepts("{'a':1}")
            .Rejects("{}", "{'a':1,'b':2}");
    }

    [Fact]
    public void PropertiesNotRequired_AreOptional() =>
        Given("{'type':'OBJECT','properties':{'a':{'type':'STRING'},'b':{'type':'STRING'}},'required':['b']}", Gemini)
            .Accepts("{'b':''}")
            .Rejects("{'a':''}");

    [Theory]
    [InlineData(SchemaDialect.Gemini)]
    [InlineData(SchemaDialect.Automatic)]
    public void VertexRefAndDefs_RecurseToAnyDepth(SchemaDialect dialect) =>
        Given(
                "{'ref':'#/defs/Node','defs':{'Node':{'type':'OBJECT','required':['next'],'properties':{'next':{'ref':'#/defs/Node','nullable':true}}}}}",
                new() { Dialect = dialect }
            )
            .Accepts(LargeSchemas.Nest(30, "{'next':", "null", "}"))
            .Rejects("{'next':{}}", "{'next':1}");

    [Fact]
    public void DatetimeFormat_MeansDateTime() =>
        Given("{'type':'STRING','format':'datetime'}", Gemini)
            .Accepts("'2024-02-29T12:00:00Z'")
            .Rejects("'soon'")
            .WarnsAt();

    [Theory]
    [InlineData("INTEGER", "int32", "-2147483648", "2147483648")]
    [InlineData("INTEGER", "int64", "9223372036854775807", "-9223372036854775809")]
    [InlineData("NUMBER", "float", "3.4e38", "3.5e38")]
    [InlineData("NUMBER", "double", "-1.7e308", "1.8e308")]
    public void NumberFormat_BoundsTheNumber(string type, string format, string valid, string invalid) =>
        Given($"{{'type':'{type}','format':'{format}'}}", Gemini).Accepts(valid).Rejects(invalid).WarnsAt();

    [Theory]
    [InlineData("{'type':'OBJECT','additionalProperties':{'type':'INTEGER'}}", "{'x':1}", "{'x':'y'}")]
    [InlineData("{'enum':[1,2.5]}", "2.5", "2")]
    [InlineData("{'type':['string','null']}", "null", "1")]
    [InlineData("{'oneOf':[{'type':'integer'},{'type':'number','minimum':2}]}", "2.5", "3")]
    [InlineData("{'$ref':'#/$defs/n','maximum':5,'$defs':{'n':{'type':'integer'}}}", "5", "6")]
    [InlineData("{'type':'ARRAY','uniqueItems':true,'contains':{'const':1}}", "[2,1]", "[1,1]")]
    public void KeywordThatGoogleIgnoresOrForbids_IsEnforcedInBothDialects(string schema, string valid, string invalid)
    {
        Given(schema, Gemini).Accepts(valid).Rejects(invalid);
        Given(schema).Accepts(valid).Rejects(invalid);
    }

    [Fact]
    public void Annotations_ChangeNothingAndRaiseNoWarning() =>
        Given("{'type':'STRING','title':'t','description':'d','default':1,'example':2}", Gemini)
            .Accepts("'a'")
            .Rejects("1")
            .WarnsAt();

    [Theory]
    [InlineData("{'type':'number','minimum':1,'exclusiveMinimum':true}", "1.1", "1")]
    [InlineData("{'items':[{'type':'string'}],'additionalItems':false}", "['a']", "['a',1]")]
    [InlineData("{'dependencies':{'a':['b']}}", "{'a':1,'b':2}", "{'a':1}")]
    public void OlderSpellingWithoutASchemaKeyword_IsUnderstood(string schema, string valid, string invalid) =>
        Given(schema).Accepts(valid).Rejects(invalid);
}
