using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class ArgumentTests
{
    [Fact]
    public void NullArgument_Throws()
    {
        Assert.Throws<ArgumentNullException>(() => Grammar.FromJsonSchema(null!));
        Assert.Throws<ArgumentNullException>(() => Grammar.FromChoices(null!));
        Assert.Throws<ArgumentNullException>(() => new Vocabulary(null!, [0]));
        Assert.Throws<ArgumentNullException>(() =>
            new Vocabulary(
                [
                    [],
                ],
                null!
            )
        );
        Assert.Throws<ArgumentNullException>(() => Given("{}").Grammar.CreateMatcher(null!));
        Assert.Throws<ArgumentNullException>(() => Given("{}").After("").Restore(null!));
    }

    [Fact]
    public void NullTokenOrEndTokenOutOfRange_Throws()
    {
        Assert.ThrowsAny<ArgumentException>(() =>
            new Vocabulary(
                [
                    [],
                    null!,
                ],
                [0]
            )
        );
        Assert.ThrowsAny<ArgumentException>(() =>
            new Vocabulary(
                [
                    [1],
                ],
                [1]
            )
        );
        Assert.ThrowsAny<ArgumentException>(() =>
            new Vocabulary(
                [
                    [1],
                ],
                [-1]
            )
        );
    }

    [Fact]
    public void NoChoiceOrANullOne_Throws()
    {
        Assert.ThrowsAny<ArgumentException>(() => Grammar.FromChoices([]));
        Assert.ThrowsAny<ArgumentException>(() => Grammar.FromChoices(["a", null!]));
    }

    [Fact]
    public void OptionOutOfRange_Throws()
    {
        Assert.ThrowsAny<ArgumentException>(() => Given("{}", new() { MaxWhitespace = -1 }));
        Assert.ThrowsAny<ArgumentException>(() => Given("{}", new() { PropertyOrder = (PropertyOrder)99 }));
        Assert.ThrowsAny<ArgumentException>(() => Given("{}", new() { Dialect = (SchemaDialect)99 }));
    }

    [Fact]
    public void MaskTooShort_Throws() =>
        Assert.ThrowsAny<ArgumentException>(() => Given("{}").After("").FillMask(new uint[1]));

    [Theory]
    [InlineData(-1)]
    [InlineData(257)]
    public void TokenOutOfRange_IsNeverAccepted(int token)
    {
        Matcher matcher = Given("{}").After("");
        Assert.False(matcher.TryAccept(token));
        Assert.True(matcher.TryAccept('1'));
    }

    [Fact]
    public void RestoreFromAnotherGrammarOrVocabulary_Throws()
    {
        Example example = Given("{}");
        Assert.ThrowsAny<ArgumentException>(() => example.After("").Restore(Given("{'type':'null'}").After("")));
        Assert.ThrowsAny<ArgumentException>(() =>
            example
                .After("")
                .Restore(
                    example.Grammar.CreateMatcher(
                        new Vocabulary(
                            [
                                [],
                            ],
                            [0]
                        )
                    )
                )
        );
    }

    [Fact]
    public void LoneSurrogateInASchema_IsRefused()
    {
        Refusal("{'const':'\ud800'}");
        Refusal(@"{'const':'\ud800'}");
    }
}
