using System.Text;
using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

/// <summary>Keywords that are each simple, and hard together.</summary>
public sealed class CombinationTests
{
    [Theory]
    [InlineData(@"\\ude00")]
    [InlineData(@"^[\\ud800-\\udbff][\\udc00-\\udfff]$")]
    public void PatternOfLoneSurrogates_CanNeverBeSatisfied(string pattern) =>
        Assert.True(Trial.IsUnsatisfiable(Refusal($"{{'type':'string','pattern':'{pattern}'}}")));

    [Fact]
    public void LookAheadInAnAmbiguousLoop_IsEnforced() =>
        Given("{'type':'string','pattern':'^(a(?=.*z)|[ab](?!b*$)|z)+$'}")
            .Accepts("'abz'")
            .Accepts("'baz'")
            .Rejects("'ab'")
            .Rejects("'za'");

    [Theory]
    [InlineData(
        "{'type':'object','minProperties':3,'properties':{'ab':{'type':'null'},'b':{'$ref':'#'}}}",
        "{'':0,'a':0,'c':0}"
    )]
    [InlineData("{'type':'array','contains':{'type':'array','minItems':2,'uniqueItems':true}}", "[[0,1]]")]
    public void CheapestWayAlsoFitsAnEndlessAlternative_EndingKeepsToItsOwn(string schema, string ending)
    {
        Grammar grammar = Given(schema).Grammar;
        var bytes = new Vocabulary([.. Enumerable.Range(0, 256).Select(value => new[] { (byte)value })], []);
        Assert.Equal(Quoted(ending), Encoding.UTF8.GetString(grammar.CreateMatcher(bytes).GetEnding(100)!));
    }

    [Theory]
    [InlineData(
        "{'uniqueItems':true,'minContains':2,'contains':{'type':['null','object'],'required':['b']}}",
        "[null",
        ",{'b':0}]"
    )]
    [InlineData("{'anyOf':[{'uniqueItems':true},{'contains':{'const':7},'minContains':2}]}", "[5,5,7", ",7]")]
    public void CheapestItemIsARepeat_EndingStillMeetsTheDemand(string schema, string start, string ending)
    {
        Matcher matcher = Given(schema)
            .Grammar.CreateMatcher(
                new Vocabulary([.. Enumerable.Range(0, 256).Select(value => new[] { (byte)value })], [])
            );
        Assert.True(matcher.TryAcceptBytes(Encoding.UTF8.GetBytes(start)));
        Assert.Equal(Quoted(ending), Encoding.UTF8.GetString(matcher.GetEnding(100)!));
    }

    [Theory]
    [InlineData("^k[0-1]$", "{'k0':1,'k1':2,")]
    [InlineData("^[a-z][a-z][0-1]$", "{'ab0':1,'ab1':2,'ab")]
    public void KeysOfAPatternRunOut_StopsBeforeTheDeadEnd(string pattern, string text) =>
        Given($"{{'patternProperties':{{'{pattern}':{{}}}},'additionalProperties':false}}").StopsAtLastByteOf(text);

    [Fact]
    public void TwoNegatedRulesAndRoomForOneKey_OneKeyBreaksBoth() =>
        Given(
                "{'type':'object','maxProperties':1,'allOf':[{'not':{'patternProperties':{'^a':false}}},"
                    + "{'not':{'patternProperties':{'z$':false}}}]}"
            )
            .Accepts("{'abz':1}")
            .StopsAtLastByteOf("{'b")
            .StopsAtLastByteOf("{'ab'");

    [Fact]
    public void DemandedKeyFromAFiniteSet_ComesBeforeTheSetIsUsedUp()
    {
        Example example = Given(
                "{'type':'object','propertyNames':{'pattern':'^[a-m]{2}$'},"
                    + "'not':{'additionalProperties':{'type':'null'}}}"
            )
            .Accepts("{'ab':null,'cd':1}")
            .Rejects("{'ab':null}");
        IEnumerable<string> keys =
            from first in "abcdefghijklm"
            from second in "abcdefghijklm"
            select $"'{first}{second}':n";
        example.StopsAtLastByteOf("{" + string.Join("ull,", keys));
    }

    [Fact]
    public void ManyDependenciesOnOneKey_DoNotMultiply()
    {
        string dependencies = string.Join(
            ',',
            Enumerable.Range(0, 40).Select(index => $"'k{index}':{{'properties':{{'kind':{{'const':{index % 4}}}}}}}")
        );
        Given($"{{'required':['kind'],'dependentSchemas':{{{dependencies}}}}}")
            .Accepts("{'k1':0,'k5':0,'kind':1}")
            .Rejects("{'k1':0,'k2':0,'kind':1}");
    }

    [Fact]
    public void OneOfManyKeysThatEachBranchRequires_DoesNotMultiply()
    {
        string branches = string.Join(
            ',',
            Enumerable
                .Range(0, 40)
                .Select(index => $"{{'required':['k{index}'],'properties':{{'k{index}':{{'type':'integer'}}}}}}")
        );
        Given($"{{'type':'object','oneOf':[{branches}]}}")
            .Accepts("{'k7':1}")
            .Accepts("{'k7':1,'k8':'x'}")
            .Rejects("{'k7':1,'k8':2}");
    }

    [Fact]
    public void UniqueItemsOfListedAndOpenObjects_StopOnlyWhereNoOpenOneIsAlive() =>
        Given(
                "{'uniqueItems':true,'items':{'anyOf':[{'const':{'a':{'k':true}}},{'type':'object',"
                    + "'properties':{'a':{'type':'object','properties':{'k':{'const':false}}}}}]}}"
            )
            .Accepts("[{'a':{'k':true}},{'a':{'k':false}},{'a':{'k':false},'b':1}]")
            .StopsAtLastByteOf("[{'a':{'k':true}},{'a':{'k':t");

    [Fact]
    public void UniqueObjects_StopWhereOnlyARepeatIsLeft() =>
        Given(
                "{'uniqueItems':true,'items':{'type':'object','required':['a','b'],"
                    + "'additionalProperties':false,'properties':{'a':{'type':'boolean'},'b':{'enum':[1,2]}}}}"
            )
            .Accepts("[{'a':true,'b':1},{'b':2,'a':true}]")
            .StopsAtLastByteOf("[{'a':true,'b':1},{'b':2.0,'a':true},{'a':t");

    [Fact]
    public void UniqueObjectsOfManyConstants_RunOutWithoutTryingEverySpelling()
    {
        string[] keys = [.. Enumerable.Range(0, 40).Select(index => $"'k{index}'")];
        string item = $"{{{string.Join(',', keys.Select(key => $"{key}:1"))}}}";
        Given($"{{'uniqueItems':true,'items':{{'const':{item}}}}}").Accepts($"[{item}]").StopsAtLastByteOf($"[{item},");
    }

    [Fact]
    public void OnlyEnormousItemsLeft_NextItemIsAllowedWithoutWritingIt() =>
        Assert.False(
            Given(
                    "{'uniqueItems':true,'items':{'type':['null','array'],'minItems':99999,'maxItems':99999,"
                        + "'items':{'type':'array','minItems':99999}}}"
                )
                .After("[null,[")
                .IsComplete
        );
}
