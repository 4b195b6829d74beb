using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class NarrowingTests
{
    private static readonly GrammarOptions Narrow = new() { Narrow = true };

    [Fact]
    public void ObjectThatDeclaresProperties_GetsNoInventedKeys()
    {
        Given("{'properties':{'a':{}}}").Accepts("{'a':1,'x':2}");
        Given("{'properties':{'a':{}}}", Narrow).Accepts("{'a':1}", "{}").Rejects("{'a':1,'x':2}");
    }

    [Theory]
    [InlineData("{'type':'object'}")]
    [InlineData("{'properties':{'a':{}},'additionalProperties':true}")]
    [InlineData("{'properties':{'a':{}},'additionalProperties':{'type':'integer'}}")]
    [InlineData("{'properties':{'a':{}},'patternProperties':{'^x':{}}}")]
    [InlineData("{'properties':{'a':{}},'required':['x']}")]
    [InlineData("{'type':'object','properties':{'a':{}},'minProperties':2}")]
    [InlineData("{'allOf':[{'properties':{'a':{}}},{'properties':{'x':{}}}]}")]
    public void SchemaThatAsksForOtherKeys_KeepsThem(string schema) => Given(schema, Narrow).Accepts("{'a':1,'x':2}");

    [Fact]
    public void SchemaWithoutAType_KeepsTheKindsThatItMayMean()
    {
        Given("{'properties':{'a':{}}}", Narrow).Rejects("'text'");
        Given("{'properties':{},'required':[]}", Narrow).Accepts("'text'");
        Given("{'anyOf':[{'type':'string','minLength':1},{'properties':{'a':{}}}]}", Narrow)
            .Accepts("'text'")
            .Rejects("1");
    }

    [Fact]
    public void Integer_IsWrittenPlainly() =>
        Given("{'type':'integer'}", Narrow).Accepts("15", "-3", "0").Rejects("15.0", "150e-1", "1e2");

    [Fact]
    public void Digits_ComeToAnEnd()
    {
        string digits = new('3', 400);
        Given("{'type':'number'}", Narrow)
            .Accepts("3.14159", "-9223372036854775808")
            .Rejects(digits, $"0.{digits}", $"1e{digits}");
    }

    [Fact]
    public void BoundsThatNeedManyDigits_CanStillBeMet() =>
        Assert.NotNull(Given("{'type':'integer','minimum':1e60}", Narrow).After("").GetEnding(1000));

    [Fact]
    public void KeysAndEnumValues_TakeOnlyTheEscapesThatTheyNeed() =>
        Given(@"{'properties':{'a':{'enum':['b','c\n']}}}", Narrow)
            .Accepts("{'a':'b'}", @"{'a':'c\n'}")
            .Rejects(@"{'\u0061':'b'}", @"{'a':'\u0062'}");

    [Fact]
    public void MaxWhitespace_BoundsEachRunOutsideStrings() =>
        Given("{}", new() { MaxWhitespace = 2 })
            .Accepts("  {\n 'a'  :\t\t[  1  ,  2  ]  }  ", "'a      b'")
            .StopsAtLastByteOf("   ", "[1 \n ", "{'a':   ", "1   ", "{}   ");

    [Fact]
    public void MaxWhitespaceOfZero_AllowsOnlyCompactText() =>
        Given("{}", new() { MaxWhitespace = 0 }).Accepts("{'a':[1,' ']}").Rejects("[ ]", " 1", "1 ");

    [Fact]
    public void ForGeneration_NarrowsRelaxesTheOrderAndBoundsWhitespace() =>
        Given("{'properties':{'a':{},'b':{}}}", GrammarOptions.ForGeneration)
            .Accepts("{'b':1,'a':2}", $"{{{new string(' ', 40)}}}")
            .Rejects("{'x':1}", $"{{{new string(' ', 41)}}}");
}
