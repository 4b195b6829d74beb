using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

/// <summary>What generation makes of <c>anyOf</c> and <c>oneOf</c>.</summary>
public sealed class UnionTests
{
    private const string Cat = "{'properties':{'kind':{'const':'cat'},'lives':{'type':'integer'}}}";
    private const string Dog = "{'properties':{'kind':{'const':'dog'},'tricks':{'type':'integer'}}}";
    private const string Email = "{'properties':{'email':{'type':'string'}},'required':['email']}";
    private const string Phone =
        "{'properties':{'phone':{'type':'string'},'hours':{'type':'integer'}},'required':['phone']}";

    private static readonly GrammarOptions Generation = GrammarOptions.ForGeneration;

    [Theory]
    [InlineData("oneOf")]
    [InlineData("anyOf")]
    public void Discriminator_IsAlwaysWritten(string union) =>
        Given($"{{'discriminator':{{'propertyName':'kind'}},'{union}':[{Cat},{Dog},{{'type':'null'}}]}}", Generation)
            .Accepts("{'kind':'cat','lives':9}", "{'kind':'dog'}")
            .Rejects("{'lives':9}", "{}")
            .WarnsAt();

    [Fact]
    public void KeyOfAnotherBranch_CanBeWrittenWithThatBranchsValue() =>
        Given($"{{'anyOf':[{Email},{Phone}]}}", Generation)
            .Accepts("{'email':'','phone':''}", "{'phone':'','email':''}", "{'email':'','hours':8}")
            .Rejects("{'email':'','phone':0}", "{'hours':8}", "{'email':'','fax':''}");

    [Fact]
    public void KeyOfABranchWithAnotherTag_IsStillInvented() =>
        Given($"{{'anyOf':[{Cat},{Dog}]}}", Generation).Rejects("{'kind':'cat','tricks':1}");

    [Fact]
    public void KeyThatTheObjectDeclaresItself_KeepsItsOwnValues() =>
        Given($"{{'allOf':[{{'anyOf':[{Email},{Phone}]}},{{'properties':{{'hours':{{}}}}}}]}}", Generation)
            .Accepts("{'email':'','hours':'all'}");

    [Theory]
    [InlineData("{'properties':{'a':{'type':'string'}}}", "{'properties':{'b':{'type':'string'}}}")]
    [InlineData(
        "{'properties':{'d':{'type':'object','properties':{'r':{'type':'number'}}}}}",
        "{'properties':{'d':{'type':'object','properties':{'w':{'type':'number'}}}}}"
    )]
    [InlineData("{'properties':{'a':{}}}", "{'properties':{'a':{}},'additionalProperties':false}")]
    public void BranchesThatOnlyJunkTellsApart_AreRefusedWithTheRemedy(string first, string second)
    {
        string schema = $"{{'type':'object','oneOf':[{first},{second}]}}";
        Assert.Contains("Use anyOf", Refusal(schema, Generation).Reason, StringComparison.Ordinal);
        Assert.NotNull(Given(schema).After("").GetEnding(100));
    }

    [Fact]
    public void BranchesThatDeclaredKeysTellApart_NeedNoJunk() =>
        Given(
                $"{{'oneOf':[{Phone},{{'properties':{{'phone':{{}},'fax':{{}}}},'required':['phone','fax']}}]}}",
                Generation
            )
            .Accepts("{'phone':''}", "{'phone':1,'fax':1}")
            .Rejects("{'phone':'','fax':1,'hours':''}");

    [Fact]
    public void BranchThatNoAnswerCanTake_IsNamed() =>
        Given(
                $"{{'oneOf':[{Phone},{{'properties':{{'phone':{{'type':'string'}},'fax':{{}}}},"
                    + $"'required':['phone','fax']}}]}}",
                Generation
            )
            .WarnsAt("/oneOf/1");

    [Fact]
    public void KeyThatOnlyAConditionNames_IsNoJunk() =>
        Given($"{{'oneOf':[{Email},{Phone}],'not':{{'properties':{{'mode':{{'const':1}}}}}}}}", Generation)
            .Accepts("{'email':'','mode':2}");
}
