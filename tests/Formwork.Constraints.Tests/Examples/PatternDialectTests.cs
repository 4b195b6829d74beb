using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Formwork.Constraints.Tests.Examples;

public sealed class PatternDialectTests
{
    [Theory]
    [InlineData("^[[:upper:][:digit:]_]+$", "A_1", "a A] :")]
    [InlineData("^[^[:space:][:punct:]][[:^alpha:]]$", "a1", "!1 aa")]
    [InlineData("^a{,2}$", "a aa", "aaa a{,2}")]
    [InlineData("^[a-z-[d-w-[m]]]$", "a m z", "d a]")]
    [InlineData(@"^[\w--[\d]][a-z&&[^aeiou]]$", "ab", "1b aa")]
    [InlineData(@"^[+-[][a-z-[\]]$", "A- A]", "a-")]
    [InlineData("^[]a][^]]$", "]b ab", "a] bb")]
    [InlineData("(?i)^[^a-c]é(?-i:x)σ$", "dÉxΣ Déxς", "Aéxσ déXσ")]
    [InlineData("^(a(?i)b|c)d$", "aBd Cd", "Abd abD")]
    [InlineData("(?s)^a.b$", "a\nb", "ab")]
    [InlineData("(?m)^b$", "a\nb\nc", "ab")]
    [InlineData("(?x) ^ a + (?#more) [ ]? # the end\n $", "aa", "ab")]
    [InlineData(@"\A\pL\x{41}\Z", "éA", "éAZ 1A")]
    public void FormOfAnotherDialect_HasItsUsualMeaning(string pattern, string valid, string invalid)
    {
        var grammar = Grammar.FromJsonSchema(Schema(pattern));
        Assert.All(valid.Split(' '), text => Assert.True(Takes(grammar, text)));
        Assert.All(invalid.Split(' '), text => Assert.False(Takes(grammar, text)));
    }

    [Theory]
    [InlineData("[[:letter:]]")]
    [InlineData("(?>a)")]
    [InlineData("(?U)a")]
    [InlineData("a++")]
    public void FormWithNoSureMeaning_IsRefused(string pattern) =>
        Assert.Equal("/pattern", Example.Refusal(Schema(pattern)).Pointer);

    [Theory]
    [InlineData(@"{'pattern':'^a\\sb$'}", "a\u00a0b", "a\ufeffb")]
    [InlineData(@"{'pattern':'^\\S+$'}", "é", "\u0085")]
    [InlineData(@"{'type':'string','not':{'pattern':'\\s'}}", "é", "\u001c")]
    public void Generation_AvoidsTheSpacesOnWhichDialectsDisagree(string schema, string valid, string disputed)
    {
        Grammar grammar = Example.Given(schema, GrammarOptions.ForGeneration).Grammar;
        Assert.Equal((true, false), (Takes(grammar, valid), Takes(grammar, disputed)));
        Assert.True(Takes(Example.Given(schema).Grammar, disputed));
    }

    [Fact]
    public void DotNetPatterns_MatchAsDotNetDoes()
    {
        var random = new Random(1);
        string[] atoms =
        [
            .. @"a k É \w \W \d \D \s \S . [^a] [\w-[a\d]] []a]".Split(' '),
            .. @"\p{IsGreek} \P{L} (?i:k) (?i:[^é]) (?s:.) 😀 \040 a{,2}".Split(' '),
        ];
        string[] characters =
        [
            "a",
            "K",
            "é",
            "Ω",
            "٣",
            "1",
            " ",
            "\u0085",
            "\ufeff",
            "\r",
            "\n",
            "]",
            "😀",
            "𝐀",
            "\u212a",
        ];
        string Term() =>
            random.Pick("", "", "", "", @"\b", @"(?!\d)")
            + $"(?:{random.Pick(atoms)}){random.Pick("", "", "*", "+", "{2}", "?")}";
        int matches = 0;
        for (int round = 0; round < 150; round++)
        {
            string pattern = $@"^{string.Concat(random.Several(1, 3, Term))}\z";
            var grammar = Grammar.FromJsonSchema(Schema(pattern, "dotnet"));
            var oracle = new Regex(pattern, RegexOptions.CultureInvariant);
            for (int trial = 0; trial < 100; trial++)
            {
                string text = string.Concat(random.Several(0, 3, () => random.Pick(characters)));
                Assert.True(
                    oracle.IsMatch(text) == Takes(grammar, text),
                    $"{pattern} on {JsonSerializer.Serialize(text)}"
                );
                matches += oracle.IsMatch(text) ? 1 : 0;
            }
        }

        Assert.InRange(matches, 1000, 14_000);
    }

    private static string Schema(string pattern, string? dialect = null) =>
        new JsonObject { ["pattern"] = pattern, ["x-dialect"] = dialect }.ToJsonString();

    private static bool Takes(Grammar grammar, string text) =>
        grammar.Accepts(JsonSerializer.SerializeToUtf8Bytes(text));
}
