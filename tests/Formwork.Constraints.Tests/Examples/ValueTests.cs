using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class ValueTests
{
    [Fact]
    public void EmptySchema_AllowsExactlyJson() =>
        Given("{}")
            .Accepts("null", " true ", "-0", "1E+2", "0.0e-0", @"'\/\b\f\n\r\t\\'", "[[],{}]", "\r\n\t{ }", "'\u007f'")
            .Rejects(
                "",
                " ",
                "01",
                "1.",
                ".5",
                "+1",
                "1e",
                "-",
                "NaN",
                "True",
                "[1,]",
                "{'a':1,}",
                "{a:1}",
                "1 2",
                "[1 2]",
                "'\t'",
                @"'\x'",
                @"'\u12'",
                "\ufeff1",
                "\u00a01"
            );

    [Fact]
    public void LoneSurrogate_IsStoppedAsSoonAsItIsCertain() =>
        Given("{'type':'string'}")
            .Accepts(@"'\uD83D\ude00'", @"'\ud7ff'")
            .StopsAtLastByteOf(@"'\udc", @"'\ud83d'", @"'\ud83da", @"'\ud83d\n", @"'\ud83d\u0", @"'\ud83d\ud8");

    [Theory]
    [InlineData("80")]
    [InlineData("C0")]
    [InlineData("C322")]
    [InlineData("E080")]
    [InlineData("EDA0")]
    [InlineData("F080")]
    [InlineData("F490")]
    [InlineData("F5")]
    public void MalformedUtf8_IsStoppedAtItsFirstWrongByte(string hex)
    {
        byte[] bytes = Convert.FromHexString(hex);
        Matcher matcher = Given("{'type':'string'}").After("'");
        Assert.True(matcher.TryAcceptBytes(bytes.AsSpan(..^1)));
        Assert.False(matcher.TryAccept(bytes[^1]));
    }

    [Fact]
    public void Length_CountsCodePointsHoweverTheyAreWritten() =>
        Given("{'minLength':2,'maxLength':2}")
            .Accepts("'😀é'", @"'\ud83d\ude00\n'", "'e\u0301'")
            .Rejects("'😀'")
            .StopsAtLastByteOf("'abc", @"'ab\");

    [Fact]
    public void EscapeThatCannotBecomeAnAllowedCharacter_IsStoppedAtItsFirstWrongDigit() =>
        Given("{'pattern':'^[a-c]$'}").Accepts(@"'\u0063'").StopsAtLastByteOf(@"'\n", @"'\u1", @"'\u007", @"'\u0064");

    [Fact]
    public void PatternAndLength_AreCheckedTogether() =>
        Given("{'pattern':'^(a|bbbb|ccc)+$','minLength':3,'maxLength':3}")
            .Accepts("'aaa'", "'ccc'")
            .StopsAtLastByteOf("'b", "'ac");

    [Fact]
    public void Integer_MayBeWrittenInAnyWayExceptInDraft4()
    {
        Given("{'type':'integer'}").Accepts("1.0", "150e-1", "1.5e1", "1e400", "-0.0").Rejects("15e-1", "1.01");
        Given("{'type':'integer'}", new() { Dialect = SchemaDialect.Draft4 }).Accepts("1").Rejects("1.0");
    }

    [Fact]
    public void Numbers_AreExactDecimals()
    {
        Given("{'multipleOf':0.1}").Accepts("0.3", "123456789012345678901234567890.7").Rejects("0.30000000000000004");
        Given("{'exclusiveMaximum':9007199254740993}")
            .Accepts("9007199254740992.999999999999999999")
            .Rejects("9007199254740993");
        Given("{'exclusiveMinimum':0}").Accepts("1e-400").Rejects("0e5", "-0");
        Given("{'const':100}").Accepts("1e2", "100.00", "0.001E+5").Rejects("100.000000000000000000001");
    }

    [Fact]
    public void NumberThatCanNoLongerFit_IsStopped() =>
        Given("{'type':'integer','minimum':10,'maximum':20,'multipleOf':5}")
            .Accepts("15", "0.2e2")
            .StopsAtLastByteOf("-", "3", "12", "151", "15e1", "1,");

    [Fact]
    public void ConstOfAnyValue_IgnoresKeyOrderAndSpelling() =>
        Given("{'const':{'a':[1,'x'],'b':null}}")
            .Accepts(@"{ 'b':null, 'a':[1.0,'\u0078'] }")
            .Rejects("{'a':[1,'x']}", "{'a':['x',1],'b':null}");

    [Fact]
    public void UniqueItems_ComparesValuesNotTexts() =>
        Given("{'uniqueItems':true}")
            .Accepts("[1,'1',true,[1],{'a':1}]", "[1,10]")
            .Rejects("[1,1.0]", "[0,-0]", @"['a','\u0061']", "[{'a':1,'b':2},{'b':2,'a':1e0}]");

    [Fact]
    public void UniqueItemsOfFewValues_StopsBeforeADeadEnd()
    {
        Given("{'uniqueItems':true,'items':{'type':'boolean'}}").StopsAtLastByteOf("[true,t", "[true,false,");
        Given("{'uniqueItems':true,'items':{'enum':['ab','ac']}}").StopsAtLastByteOf("['ab','ab", "['ab','ac',");
        Given("{'uniqueItems':true,'items':{'type':'integer','minimum':1,'maximum':2}}")
            .StopsAtLastByteOf("[1,1", "[1,2,");
    }

    [Fact]
    public void ContainsWithLittleRoom_StopsOtherItems() =>
        Given("{'contains':{'type':'string'},'minContains':2,'maxItems':3}")
            .Accepts("['a',1,'b']")
            .StopsAtLastByteOf("[1,2", "['a']");

    [Fact]
    public void Dates_FollowTheCalendar() =>
        Given("{'format':'date'}")
            .Accepts("'2024-02-29'", "'2000-02-29'")
            .StopsAtLastByteOf("'2023-02-29", "'1900-02-29", "'2024-04-31", "'2024-13");

    [Fact]
    public void LeapSecond_IsOnlyAtTheEndOfAUtcDay() =>
        Given("{'format':'time'}").Accepts("'23:59:60Z'").Rejects("'12:00:60Z'", "'23:59:60+01:00'", "'12:00:00'");

    [Fact]
    public void FormatsAsAnnotations_AllowAnyString() =>
        Given("{'format':'date'}", new() { AssertFormats = false }).Accepts("'soon'");
}
