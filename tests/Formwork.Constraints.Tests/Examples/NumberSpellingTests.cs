using System.Globalization;
using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

/// <summary>The spellings that generation allows.</summary>
public sealed class NumberSpellingTests
{
    private static readonly GrammarOptions Generation = GrammarOptions.ForGeneration;

    [Theory]
    [InlineData("'minimum':0,'maximum':1", "3.2e-5 32e-6 0.5E-3 1e0 1.0 0e0 5e-324", "3.2 3.2e1 -0 -1e-5 2e-324")]
    [InlineData("'minimum':1e6", "2.5e6 125e4 1E+100 1.7e308", "2.5e5 2.5 1.8e308")]
    [InlineData("'maximum':-1e-9", "-1e-9 -2.5e-7 -3", "-9e-10 -0.0")]
    [InlineData("'multipleOf':1000", "2.5e6 3e3 4000.0 1.5e300", "2.5e3 4000.5")]
    [InlineData("'multipleOf':7e-12", "1.4e-11 7 0.000000000021", "1e-11 7e-13")]
    [InlineData("'enum':[1e-8,0.5,1e6,1.0]", "1e-8 1e-08 5e-1 0.50 1e6 1000000 1.0 1", "1e-7 5 1e5")]
    [InlineData("'minimum':-5", "-0.0 -0 0", "-6")]
    [InlineData("'exclusiveMaximum':1", "0.9999999999999999", "0.99999999999999999999 1")]
    public void Number_TakesThePointAndExponentThatPeopleWrite(string keywords, string valid, string invalid) =>
        Given($"{{'type':'number',{keywords}}}", Generation).Accepts(valid.Split(' ')).Rejects(invalid.Split(' '));

    [Theory]
    [InlineData("{'type':'integer','enum':[1,1000000]}")]
    [InlineData("{'type':'number','format':'int32'}")]
    [InlineData("{'enum':[1,2,3]}")]
    public void WholeNumberThatAReaderTakesAsAnInteger_HasOnlyDigits(string schema) =>
        Given(schema, Generation).Accepts("1").StopsAtLastByteOf("1.", "1e");

    [Fact]
    public void RandomDoubles_AreTakenExactlyWhenWithinTheBounds()
    {
        var random = new Random(1);
        double Draw() =>
            (random.NextDouble() - 0.3) * Math.Pow(10, random.Pick(3, 30, 300) * (random.NextDouble() - 0.5) * 2);
        static string Spell(double value, string format = "R") => value.ToString(format, CultureInfo.InvariantCulture);
        for (int round = 0; round < 200; round++)
        {
            double[] ends = [.. random.Several(2, 2, Draw).Order()];
            Example range = Given(
                $"{{'type':'number','minimum':{Spell(ends[0])},'exclusiveMaximum':{Spell(ends[1])}}}",
                Generation
            );
            foreach (double value in random.Several(20, 20, Draw))
            {
                bool isInside = value >= ends[0] && value < ends[1];
                Assert.Equal(isInside, range.Grammar.Accepts(Utf8(Spell(value))));
                Assert.Equal(isInside, range.Grammar.Accepts(Utf8(Spell(value, "e16"))));
            }
        }
    }

    [Theory]
    [InlineData("{'type':'integer'}", "", '7', 128)]
    [InlineData("{'type':'number'}", "0.", '3', 128)]
    [InlineData("{'type':'number'}", "1e", '1', 3)]
    [InlineData("{'type':'number','maximum':1}", "3.", '3', 40)]
    public void EndlessDigits_MeetALimitThatSaysSo(string schema, string start, char digit, int most)
    {
        Matcher matcher = Given(schema, Generation).After(start);
        for (int count = 0; count < most; count++)
        {
            Assert.False(matcher.IsAtDigitLimit);
            Assert.True(matcher.TryAccept(digit));
        }

        Assert.True(matcher.IsAtDigitLimit);
        Assert.False(matcher.TryAccept(digit));
        Assert.False(Given(schema).After(start + new string(digit, most)).IsAtDigitLimit);
    }

    [Theory]
    [InlineData("'exclusiveMinimum':0,'maximum':1")]
    [InlineData("'exclusiveMinimum':1,'exclusiveMaximum':1.0000000000000000000001")]
    [InlineData("'minimum':1e200,'multipleOf':7")]
    [InlineData("'exclusiveMinimum':0,'maximum':1e-200")]
    [InlineData("'minimum':100,'multipleOf':0.03")]
    [InlineData("'minimum':1000,'not':{'type':'integer'}")]
    [InlineData("'enum':[1e-300,123456.789,1e300]")]
    public void RunsOfDigits_MeetNoDeadEnd(string keywords)
    {
        Grammar grammar = Given($"{{'type':'number',{keywords}}}", Generation).Grammar;
        var random = new Random(2);
        for (int walk = 0; walk < 25; walk++)
        {
            string start = random.Pick("", "0.", "1", "1.", "12.", "7", "7.", "9.", "140.");
            IEnumerable<char> text = start.Concat(Enumerable.Repeat(random.Pick('0', '0', '3', '9'), 320));
            new CheckedAnswer(grammar, TestVocabulary.Bytes, StepChecks.ReferenceMask | StepChecks.Ending).Follow(
                text.Select(sign => (int)sign)
            );
        }
    }
}
