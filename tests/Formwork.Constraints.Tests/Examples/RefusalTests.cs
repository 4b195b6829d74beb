using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class RefusalTests
{
    private const string BackReference = @"{'properties':{'a':{'type':'string','maxLength':3,'pattern':'(.)\\1'}}}";

    [Theory]
    [InlineData("", "")]
    [InlineData("{'type':", "")]
    [InlineData("{} {}", "")]
    [InlineData("[]", "")]
    [InlineData("{'type':'text'}", "/type")]
    [InlineData("{'properties':[1]}", "/properties")]
    [InlineData("{'properties':{'a':3}}", "/properties/a")]
    [InlineData("{'properties':{'a/b~':{'minLength':-1}}}", "/properties/a~1b~0/minLength")]
    [InlineData("{'items':{'maxItems':1.5}}", "/items/maxItems")]
    [InlineData("{'anyOf':[{},{'minimum':[]}]}", "/anyOf/1/minimum")]
    [InlineData("{'multipleOf':0}", "/multipleOf")]
    [InlineData("{'enum':3}", "/enum")]
    [InlineData("{'pattern':'(a'}", "/pattern")]
    [InlineData("{'pattern':'[z-a]'}", "/pattern")]
    [InlineData("{'patternProperties':{'(':{}}}", "/patternProperties/(")]
    [InlineData("{'items':{'$ref':'#/$defs/missing'}}", "/items/$ref")]
    [InlineData("{'$ref':'https://example.com/unsupplied.json'}", "/$ref")]
    [InlineData("{'$ref':'#/$defs/a','$defs':{'a':{'type':'text'}}}", "/$defs/a/type")]
    [InlineData(BackReference, "/properties/a/pattern")]
    public void MalformedOrUnenforceableSchema_IsRefusedWithItsPointer(string schema, string place)
    {
        SchemaException refusal = Refusal(schema);
        Assert.Equal(place, refusal.Pointer);
        Assert.Contains(place, refusal.Message, StringComparison.Ordinal);
        Assert.False(Trial.IsUnsatisfiable(refusal), refusal.Message);
    }

    [Fact]
    public void NotThatRequiresDuplicateItems_IsRefusedThere() =>
        Assert.StartsWith(
            "/properties/a",
            Refusal("{'properties':{'a':{'type':'array','not':{'uniqueItems':true}}}}").Pointer,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("false")]
    [InlineData("{'not':{}}")]
    [InlineData("{'enum':[]}")]
    [InlineData("{'type':'string','enum':[1]}")]
    [InlineData("{'type':'integer','minimum':1.2,'maximum':1.8}")]
    [InlineData("{'type':'number','multipleOf':7,'minimum':8,'exclusiveMaximum':14}")]
    [InlineData("{'type':'string','pattern':'^(aa)+$','minLength':3,'maxLength':3}")]
    [InlineData("{'type':'string','format':'date','maxLength':9}")]
    [InlineData("{'type':'array','items':{'type':'boolean'},'uniqueItems':true,'minItems':3}")]
    [InlineData("{'type':'array','items':{'type':'string'},'contains':{'type':'null'}}")]
    [InlineData("{'type':'object','required':['a'],'additionalProperties':false}")]
    [InlineData("{'type':'object','propertyNames':{'enum':['a']},'minProperties':2}")]
    [InlineData("{'type':'object','required':['next'],'properties':{'next':{'$ref':'#'}}}")]
    [InlineData("{'oneOf':[{'type':'string'},{'type':'string'}]}")]
    public void SchemaWithNoValidInstance_IsRefused(string schema) =>
        Assert.Contains("can never be satisfied", Refusal(schema).Reason, StringComparison.Ordinal);

    [Fact]
    public void RequiredPropertyThatCannotBeSatisfied_IsTheOneNamed() =>
        Assert.StartsWith(
            "/properties/a",
            Refusal(
                "{'type':'object','required':['a'],'properties':{'a':{'type':'integer','minimum':2,'maximum':1}}}"
            ).Pointer,
            StringComparison.Ordinal
        );

    [Fact]
    public void OptionalPropertyThatCannotBeSatisfied_IsLeftOut() =>
        Given("{'properties':{'a':{'type':'integer','minimum':2,'maximum':1},'b':{}},'additionalProperties':false}")
            .Accepts("{'b':1}")
            .StopsAtLastByteOf("{'a");

    [Theory]
    [InlineData("{'properties':{'a':{'maxLenght':1}}}", "/properties/a/maxLenght", "maxLength")]
    [InlineData("{'properties':{'a':{'format':'emial'}}}", "/properties/a/format", "email")]
    [InlineData("{'properties':{'a':{}},'property_orderring':['a']}", "/property_orderring", "rdering")]
    public void UnknownKeywordOrFormat_IsIgnoredWithTheNearestName(string schema, string place, string suggestion)
    {
        Grammar grammar = Given(schema).Accepts("{'a':'long'}").WarnsAt(place).Grammar;
        Assert.Contains(suggestion, grammar.Warnings[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Lenient_SkipsOnlyTheKeywordAndWarns() =>
        Given(BackReference, new() { Lenient = true })
            .Accepts("{'a':'xyz'}")
            .Rejects("{'a':'xxxx'}")
            .WarnsAt("/properties/a/pattern");

    [Fact]
    public void Lenient_StillRefusesWhatCanNeverBeSatisfied() =>
        Assert.True(Trial.IsUnsatisfiable(Refusal("false", new() { Lenient = true })));

    [Theory]
    [InlineData("{'name':'a','strict':true,'schema':{'type':'object'}}", "/schema")]
    [InlineData("{'type':'json_schema','json_schema':{'name':'a','schema':{'enum':[1]}}}", "/json_schema/schema")]
    [InlineData("{'type':'function','function':{'name':'a','parameters':{'properties':{}}}}", "/function/parameters")]
    [InlineData("{'name':'a','description':'b','input_schema':{'type':'object'}}", "/input_schema")]
    [InlineData("{'generationConfig':{'responseSchema':{'type':'STRING'}}}", "/generationConfig/responseSchema")]
    [InlineData("{'format':{'type':'json_schema','schema':{'type':'object'}}}", "/format/schema")]
    public void SchemaInAWrapper_IsRefusedWithItsPlace(string wrapper, string place) =>
        Assert.EndsWith($"at {place}.", Refusal(wrapper, new() { Lenient = true }).Reason, StringComparison.Ordinal);

    [Fact]
    public void PropertyNamedSchema_IsNoWrapper() =>
        Given("{'properties':{'name':{},'schema':{'type':'string'}}}").Accepts("{'schema':''}").WarnsAt();

    [Theory]
    [InlineData("http://json-schema.org/draft-04/schema#")]
    [InlineData("https://json-schema.org/draft-06/schema")]
    [InlineData("http://json-schema.org/draft-07/schema#")]
    [InlineData("https://json-schema.org/draft/2019-09/schema")]
    [InlineData("https://json-schema.org/draft/2020-12/schema")]
    public void Metaschema_NeedsNoSupplying(string uri) =>
        Given($"{{'items':{{'$ref':'{uri}'}}}}", GrammarOptions.ForGeneration)
            .Accepts("[{'type':'object','properties':{'a':{'minLength':1}},'required':['a']}]")
            .Rejects("[{'type':'text'}]", "[{'properties':{'a':{'minLength':-1}}}]")
            .WarnsAt();

    [Fact]
    public void SuppliedDocument_ResolvesARemoteReference() =>
        Given(
                "{'$id':'https://example.com/a/root.json','items':{'$ref':'types.json#/$defs/n'}}",
                new()
                {
                    Documents = new Dictionary<string, string>
                    {
                        ["https://example.com/a/types.json"] = Quoted("{'$defs':{'n':{'type':'integer'}}}"),
                    },
                }
            )
            .Accepts("[1]")
            .Rejects("['a']");
}
