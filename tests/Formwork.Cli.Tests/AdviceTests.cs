using Formwork.Cli.Schemas;
using Formwork.Constraints;
using Formwork.Schemas;

namespace Formwork.Cli.Tests;

public sealed class AdviceTests
{
    [Theory]
    [InlineData("{type: STRING}", true)]
    [InlineData("{enum: [red, blue]}", true)]
    [InlineData("{type: array, items: {type: string}, minItems: 1}", true)]
    [InlineData("{$ref: '#/$defs/text'}", true)]
    [InlineData("{$ref: '#text'}", true)]
    [InlineData("{anyOf: [{type: string}, {type: integer}]}", true)]
    [InlineData("{type: STRING, nullable: true}", false)]
    [InlineData("{type: [string, 'null']}", false)]
    [InlineData("{anyOf: [{$ref: '#/$defs/text'}, {type: 'null'}]}", false)]
    [InlineData("{enum: [red, unknown]}", false)]
    [InlineData("{const: person}", false)]
    [InlineData("{type: array, items: {type: string}}", false)]
    [InlineData("{$ref: '#/properties/fact'}", false)]
    public void RequiredField_IsFlaggedOnlyIfItCannotSayNotStated(string field, bool flagged)
    {
        string[] advice = Advise(
            $"properties: {{fact: {field}}}\nrequired: [fact]\n$defs: {{text: {{$anchor: text, type: string}}}}"
        );

        Assert.Equal(flagged ? ["/required"] : [], advice.Select(line => line.Split(' ')[0]));
    }

    [Theory]
    [InlineData("{description: Anything}", " this allows any JSON value")]
    [InlineData("{type: array}", " this list's items may be anything")]
    [InlineData("{type: array, items: {type: object}}", "/items this object names no keys")]
    [InlineData("{properties: {name: {type: string}}}", " no property is required")]
    [InlineData(
        "{properties: {name: {type: string}}, required: [Name]}",
        "/required \"properties\" does not describe \"Name\""
    )]
    [InlineData(
        "{properties: {id: {const: 1}, dt: {type: string}}, required: [id]}",
        "/properties the model has only the name to go by for \"dt\""
    )]
    [InlineData(
        "{properties: {spam: {type: boolean}, reason: {const: x}}, required: [reason]}",
        "/properties/reason \"reason\" is written after \"spam\""
    )]
    public void WeakSchema_GetsItsOnePieceOfAdvice(string schema, string expected) =>
        Assert.StartsWith(expected, Assert.Single(Advise(schema)));

    [Fact]
    public void ReasonAndVerdict_AreJudgedInTheAnswersOrder()
    {
        const string schema = "properties: {reason: {const: x}, approved: {type: boolean}}\nrequired: [reason]";

        Assert.Empty(Advise(schema));
        Assert.Single(Advise(schema, PropertyOrder.Alphabetical));
        Assert.Single(Advise(schema + "\npropertyOrdering: [approved, reason]"));
    }

    private static string[] Advise(string yaml, PropertyOrder order = PropertyOrder.Relaxed) =>
        [
            .. new SchemaAdvisor(
                ResolvedSchema.Read(new JsonFormat(YamlSource.Read(yaml).ToJson()) { PropertyOrder = order }).Root
            )
                .Advise()
                .Select(advice => $"{advice.Pointer} {advice.Message}"),
        ];
}
