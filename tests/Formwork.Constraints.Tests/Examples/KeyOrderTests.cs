using System.Text.Json;
using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class KeyOrderTests
{
    private const string Keys = "'properties':{'c':{},'a':{},'d':{},'b':{}},'required':['d','b']";

    [Theory]
    [InlineData(PropertyOrder.Any, "cadb bdac xbd db", "b cab dbd dbxx")]
    [InlineData(PropertyOrder.Declared, "cadb db adb cdbxy", "bd acdb dbc xdb dxb")]
    [InlineData(PropertyOrder.Relaxed, "cadb db acdb dbca dcb", "bd cbd dbcc")]
    [InlineData(PropertyOrder.Alphabetical, "abcd bd bcd", "db cadb bdac")]
    [InlineData(PropertyOrder.RequiredFirst, "bdac bd bdc", "abcd db bdca")]
    public void PropertyOrder_DecidesWhichSequencesOfKeysFit(PropertyOrder order, string valid, string invalid) =>
        Given($"{{{Keys}}}", new() { PropertyOrder = order }).Accepts(Objects(valid)).Rejects(Objects(invalid));

    [Theory]
    [InlineData(PropertyOrder.Any)]
    [InlineData(PropertyOrder.Declared)]
    [InlineData(PropertyOrder.Relaxed)]
    [InlineData(PropertyOrder.Alphabetical)]
    [InlineData(PropertyOrder.RequiredFirst)]
    public void PropertyOrdering_BindsWhateverTheOption(PropertyOrder order) =>
        Given($"{{{Keys},'propertyOrdering':['d','c','b','a']}}", new() { PropertyOrder = order })
            .Accepts(Objects("dcba db dba"))
            .Rejects(Objects("bd cdb dbc"));

    [Fact]
    public void PartialPropertyOrdering_PutsTheListedKeysFirst() =>
        Given($"{{{Keys},'propertyOrdering':['b']}}", new() { PropertyOrder = PropertyOrder.Declared })
            .Accepts(Objects("bcad bd"))
            .Rejects(Objects("cbd db"));

    [Fact]
    public void BranchThatRestatesAKey_LeavesItsPlace() =>
        Given($"{{'anyOf':[{{'properties':{{'b':{{}}}}}}],{Keys}}}", new() { PropertyOrder = PropertyOrder.Declared })
            .Accepts(Objects("cadb"))
            .Rejects(Objects("bd"));

    [Fact]
    public void KeyRepeatedInAnotherSpelling_IsStoppedAtItsClosingQuote() =>
        Given("{'properties':{'a':{}}}")
            .StopsAtLastByteOf(@"{'a':1,'\u0061'", @"{'é':1,'\u00E9'", @"{'\ud83d\ude00':1,'😀'", "{'':1,''");

    [Fact]
    public void SameKeyInANestedObject_IsNoRepeat() =>
        Given("{}").Accepts("{'a':{'a':{'a':1},'b':2},'b':[{'a':1},{'a':1}]}");

    [Fact]
    public void NoKeyLeft_StopsTheComma()
    {
        Given("{'properties':{'a':{}},'additionalProperties':false}").StopsAtLastByteOf("{'a':1,");
        Given("{'propertyNames':{'pattern':'^[ab]$'}}").StopsAtLastByteOf("{'a':1,'a", "{'b':1,'a':2,");
    }

    [Fact]
    public void RoomOnlyForRequiredKeys_StopsTheOthers() =>
        Given("{'required':['a','b'],'maxProperties':2}").StopsAtLastByteOf("{'c", "{'b':1,'b");

    [Fact]
    public void DeclaredOrderWithMinProperties_StopsASkipThatLeavesTooFew() =>
        Given(
                "{'properties':{'a':{},'b':{},'c':{}},'additionalProperties':false,'minProperties':2}",
                new() { PropertyOrder = PropertyOrder.Declared }
            )
            .Accepts(Objects("bc ac"))
            .StopsAtLastByteOf("{'c");

    /// <summary>An object for each word, with a key for each letter.</summary>
    private static string[] Objects(string words) =>
        [
            .. words
                .Split(' ')
                .Select(word => $"{{{string.Join(',', word.Select(key => $"{JsonSerializer.Serialize(key)}:0"))}}}"),
        ];
}
