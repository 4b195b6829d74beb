using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class VocabularyTests
{
    private static readonly Vocabulary Small = new(
        [.. new[] { "a", "ab", "abc", "bcd", "c", "d", "e", "cde", "", "<end>", "'" }.Select(Utf8)],
        [9]
    );

    [Theory]
    [InlineData("", new int[0])]
    [InlineData("abcde", new[] { 1, 7 })]
    [InlineData("abcc", new[] { 2, 4 })]
    [InlineData("b", null)]
    [InlineData("<end>", null)]
    public void Spell_GivesTheFewestTokensOrNull(string text, int[]? tokens) =>
        Assert.Equal(tokens, Small.Spell(Utf8(text)));

    [Fact]
    public void Tokens_AreDescribedAsGiven()
    {
        Assert.Equal((11, 1), (Small.Count, Small.MaskLength));
        Assert.Equal(Utf8("bcd"), Small[3].ToArray());
        Assert.True(Small[9].IsEmpty);
        Assert.Equal([9], Enumerable.Range(0, Small.Count).Where(Small.IsEndToken));
    }

    [Fact]
    public void SpecialAndEndTokens_AreNeverText()
    {
        Matcher matcher = Given("{'type':'string'}").Grammar.CreateMatcher(Small);
        uint[] mask = new uint[1];
        Assert.True(matcher.TryAccept(10));
        matcher.FillMask(mask);
        Assert.Equal(0b100_1111_1111u, mask[0]);
        Assert.True(matcher.TryAccept(10));
        matcher.FillMask(mask);
        Assert.Equal(0b010_0000_0000u, mask[0]);
    }

    [Fact]
    public void SeveralEndTokens_AreAllAllowed()
    {
        Matcher matcher = Given("{'const':1}")
            .Grammar.CreateMatcher(
                new Vocabulary(
                    [
                        [],
                        Utf8("1"),
                        [],
                        [],
                    ],
                    [0, 3]
                )
            );
        uint[] mask = new uint[1];
        Assert.True(matcher.TryAccept(1));
        matcher.FillMask(mask);
        Assert.Equal(0b1001u, mask[0]);
    }

    [Fact]
    public void CallerChangingItsTokensLater_ChangesNothing()
    {
        byte[][] tokens = [Utf8("1"), []];
        var vocabulary = new Vocabulary(tokens, [1]);
        tokens[0][0] = (byte)'x';
        Assert.True(Given("{}").Grammar.CreateMatcher(vocabulary).TryAccept(0));
    }
}
