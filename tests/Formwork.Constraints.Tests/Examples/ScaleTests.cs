using System.Runtime.ExceptionServices;
using System.Text;
using System.Text.Json;
using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class ScaleTests
{
    public static TheoryData<string> LargeNames => [.. LargeSchemas.All.Select(schema => schema.Name)];

    public static TheoryData<string> BlowUpNames => [.. BlowUps.All.Keys];

    [Theory]
    [MemberData(nameof(LargeNames))]
    public void LargeSchema_CompilesMasksAndEnds(string name) =>
        OnSmallStack(() =>
        {
            LargeSchema large = LargeSchemas.All.Single(schema => schema.Name == name);
            var grammar = Grammar.FromJsonSchema(large.Schema(large.Size));
            byte[] text = Encoding.UTF8.GetBytes(large.Instance(large.Size));
            var tokens = TestVocabulary.Awkward(10, texts: [text]);
            Assert.True(new CheckedAnswer(grammar, tokens, StepChecks.None).Follow(tokens.Vocabulary.Spell(text)!));
            Assert.True(grammar.Accepts(new CheckedAnswer(grammar, tokens, StepChecks.None).Walk(new Random(1), 20)));
        });

    [Theory]
    [InlineData("{'type':'integer','minimum':0}")]
    [InlineData("{'type':'integer','minimum':1,'maximum':3000}")]
    [InlineData("{'type':'number','minimum':0,'maximum':1}")]
    [InlineData("{'type':'string'}")]
    [InlineData("{'type':'string','pattern':'^[A-Z]{3}$'}")]
    [InlineData("{'type':'object','properties':{'id':{'type':'integer'}},'required':['id']}")]
    public void ThousandsOfUniqueItems_HaveAnEnding(string item)
    {
        string schema = $"{{'type':'array','uniqueItems':true,'minItems':3000,'items':{item}}}";
        byte[] ending = Given(schema, GrammarOptions.ForGeneration).After("").GetEnding(1 << 20)!;
        Assert.Equal(
            3000,
            JsonElement.Parse(ending).EnumerateArray().Select(value => value.GetRawText()).Distinct().Count()
        );
    }

    [Fact]
    public void CountsOfAHundredThousand_AreExact()
    {
        Grammar grammar = Given("{'maxItems':100000,'items':{'maxLength':100000}}").Grammar;
        Assert.True(grammar.Accepts(Utf8($"[{LargeSchemas.List(100_000, _ => "0")}]")));
        Assert.False(grammar.Accepts(Utf8($"[{LargeSchemas.List(100_001, _ => "0")}]")));
        Assert.True(grammar.Accepts(Utf8($"['{new string('é', 100_000)}']")));
        Assert.False(grammar.Accepts(Utf8($"['{new string('é', 100_001)}']")));
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("{'uniqueItems':true}")]
    public void AnswerNestedVeryDeep_OverflowsNoStack(string schema) =>
        OnSmallStack(() =>
        {
            Matcher matcher = Given(schema).After("");
            int depth = Enumerable.Range(0, 20_000).TakeWhile(_ => matcher.TryAccept('[')).Count();
            Assert.InRange(depth, 200, 20_000);
            Assert.True(matcher.TryAcceptBytes(matcher.GetEnding(100_000)));
            Assert.True(matcher.IsComplete);
        });

    [Theory]
    [MemberData(nameof(BlowUpNames))]
    public void BlowUp_IsRefusedOrMasksAndOverflowsNoStack(string name) =>
        OnSmallStack(() =>
        {
            if (new Trial(0, BlowUps.All[name]()).TryCompile(out SchemaException? refusal) is not { } grammar)
            {
                Assert.NotEmpty(refusal!.Reason);
                return;
            }

            Matcher matcher = grammar.CreateMatcher(TestVocabulary.Bytes.Vocabulary);
            uint[] mask = new uint[TestVocabulary.Bytes.Vocabulary.MaskLength];
            var random = new Random(1);
            for (int step = 0; step < 40 && !matcher.IsComplete; step++)
            {
                matcher.FillMask(mask);
                Assert.True(
                    TestVocabulary.Bytes.PickAllowed(mask, random) is { } token && matcher.TryAccept(token),
                    $"Dead end at step {step}."
                );
            }
        });

    /// <summary>Runs on a thread with one megabyte of stack, which is all that Windows gives by default.</summary>
    private static void OnSmallStack(Action action)
    {
        Exception? failure = null;
        var thread = new Thread(() => failure = Record.Exception(action), maxStackSize: 1 << 20)
        {
            IsBackground = true,
        };
        thread.Start();
        Assert.True(thread.Join(TimeSpan.FromMinutes(1)), "It hangs.");
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }
}
