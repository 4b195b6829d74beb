using System.Text;
using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class MatcherTests
{
    private const string Person =
        "{'type':'object','properties':{'name':{'enum':['Alpha','Alpine']},'tags':{'type':'array','minItems':1,'items':{'type':'string'}}},'required':['name','tags']}";

    private static readonly GrammarOptions Compact = GrammarOptions.ForGeneration with { MaxWhitespace = 0 };

    [Theory]
    [InlineData("", "{'name':'Alp")]
    [InlineData("{'name':'Alpi", "ne','tags':['")]
    [InlineData("{'name':'Alpha','tags':['", "")]
    [InlineData("{'name':'Alpha','tags':['x']", "}")]
    [InlineData("{'name':'Alpha','tags':['x']}", "")]
    public void GetForcedBytes_RunsToTheNextChoice(string text, string forced) =>
        Assert.Equal(Quoted(forced), Text(Given(Person, Compact).After(text).GetForcedBytes()));

    [Fact]
    public void GetForcedBytes_KeepsToItsLimitAndLeavesTheState()
    {
        Matcher matcher = Given(Person, Compact).After("");
        Assert.Equal(Quoted("{'n"), Text(matcher.GetForcedBytes(3)));
        Assert.True(matcher.TryAccept('{'));
    }

    [Fact]
    public void GetForcedBytes_IsEmptyWhereWhitespaceOrTheEndMayCome()
    {
        Assert.Empty(Given(Person).After("{").GetForcedBytes());
        Assert.Empty(Given("{'enum':[1,12]}", Compact).After("1").GetForcedBytes());
    }

    [Theory]
    [InlineData(Person, "", "{'name':'Alpha','tags':['']}")]
    [InlineData(Person, "{'tags':['a", "'],'name':'Alpha'}")]
    [InlineData("{}", "[{'a':[tr", "ue]}]")]
    [InlineData("{}", "12", "")]
    [InlineData("{'anyOf':[{'const':'long text'},{'const':[]},{'type':'null'}]}", "", "[]")]
    [InlineData("{'type':'string','pattern':'^(x{9}|yz)$'}", "'", "yz'")]
    [InlineData("{'type':'integer','minimum':35,'maximum':44,'multipleOf':7}", "4", "2")]
    public void GetEnding_IsTheShortest(string schema, string text, string ending) =>
        Assert.Equal(Quoted(ending), Text(Given(schema).After(text).GetEnding(100)));

    [Fact]
    public void EndingLongerThanTheLimit_IsNull()
    {
        Matcher matcher = Given("{'const':'abc'}").After("");
        Assert.Null(matcher.GetEnding(4));
        Assert.Equal(Quoted("'abc'"), Text(matcher.GetEnding(5)));
    }

    [Theory]
    [InlineData(2, "'")]
    [InlineData(1, "']")]
    public void GetEndingToADepth_EndsOnlyTheInnerParts(int depth, string ending) =>
        Assert.Equal(Quoted(ending), Text(Given(Person).After("{'tags':['a").GetEnding(100, depth)));

    [Theory]
    [InlineData("", 0, false, false, false)]
    [InlineData("12", 0, false, true, false)]
    [InlineData("12 ", 0, false, true, true)]
    [InlineData("{'a", 2, true, false, false)]
    [InlineData("{'a':[1", 2, false, false, false)]
    [InlineData("{'a':['", 3, true, false, false)]
    [InlineData("{}", 0, false, true, true)]
    [InlineData("true", 0, false, true, true)]
    public void TextSoFar_IsReflectedInTheProperties(string text, int depth, bool inString, bool complete, bool closed)
    {
        Matcher matcher = Given("{}").After(text);
        Assert.Equal(
            (depth, inString, complete, closed),
            (matcher.Depth, matcher.IsInString, matcher.IsComplete, matcher.IsClosed)
        );
    }

    [Fact]
    public void RefusedBytes_LeaveTheStateAsItWas()
    {
        Matcher matcher = Given("{'uniqueItems':true}").After("[1,");
        Assert.False(matcher.TryAcceptBytes(Utf8("2,{'a':1},1]")));
        Assert.True(matcher.TryAcceptBytes(Utf8("{'a':1},2]")));
        Assert.True(matcher.IsComplete);
    }

    [Fact]
    public void Fork_KeepsItsOwnKeys()
    {
        Matcher first = Given("{}").After("{'a':1,'");
        Matcher second = first.Fork();
        Assert.True(first.TryAcceptBytes(Utf8("b':1,")));
        Assert.True(second.TryAcceptBytes(Utf8("c':1,")));
        Assert.False(first.TryAcceptBytes(Utf8("'b'")));
        Assert.False(second.TryAcceptBytes(Utf8("'a'")));
        Assert.True(first.TryAcceptBytes(Utf8("'c'")));
        Assert.True(second.TryAcceptBytes(Utf8("'b'")));
    }

    [Fact]
    public void Restore_RollsBackAsOftenAsWanted()
    {
        Matcher matcher = Given("{'uniqueItems':true}").After("['a',");
        Matcher saved = matcher.Fork();
        for (int round = 0; round < 3; round++)
        {
            Assert.False(matcher.TryAcceptBytes(Utf8("'a'")));
            Assert.True(matcher.TryAcceptBytes(Utf8("'b']")));
            matcher.Restore(saved);
            Assert.False(matcher.IsComplete);
        }
    }

    [Fact]
    public void EndToken_IsAcceptedOnlyWhenComplete()
    {
        Assert.False(Given("{}").After("[").TryAccept(TestVocabulary.Bytes.EndToken));
        Assert.True(Given("{}").After("1").TryAccept(TestVocabulary.Bytes.EndToken));
    }

    [Fact]
    public void Choices_AreWrittenBare()
    {
        var choices = new Example(Grammar.FromChoices(["no", "not \"yet\"", "é\\", "no"]), "choices");
        choices.Accepts("no", "not 'yet'", @"é\").Rejects("'no'", " no", "no ", "n", "", @"\u00e9\");
        Assert.Equal((true, false), (choices.After("no").IsComplete, choices.After("no").IsClosed));
        Assert.True(choices.After(@"é\").IsClosed);
        Assert.Equal(Quoted(" 'yet'"), Text(choices.After("not").GetForcedBytes()));
        Assert.Equal("no", Text(choices.After("").GetEnding(10)));
    }

    [Fact]
    public void ChoicesWithAwkwardTokens_MaskAsTheReference()
    {
        string[] options = ["a", "aaa", "ab", "éé\"", "日本", "true", "a\\", " "];
        var grammar = Grammar.FromChoices(options);
        var tokens = TestVocabulary.Awkward(9);
        var answers = Enumerable
            .Range(0, 200)
            .Select(seed =>
                Text(
                    new CheckedAnswer(grammar, tokens, StepChecks.ReferenceMask | StepChecks.Ending).Walk(
                        new Random(seed),
                        seed % 4
                    )
                )
            );
        Assert.Equal(options.Order(), answers.Distinct().Order());
    }

    private static string? Text(byte[]? bytes) => bytes is null ? null : Encoding.UTF8.GetString(bytes);
}
