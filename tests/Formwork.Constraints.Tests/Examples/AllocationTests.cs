using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class AllocationTests
{
    [Theory]
    [InlineData("{}", "{'a': [1.5e3, true, null, {'b': 'free text, é'}], 'c': {}}")]
    [InlineData(
        "{'properties':{'name':{'maxLength':20},'kind':{'enum':['a','ab']}},'required':['kind']}",
        @"{'name': 'some\ntext', 'kind': 'ab'}"
    )]
    [InlineData("{'items':{'type':'number','minimum':-5,'maximum':1000,'multipleOf':0.25}}", "[12.75, -3, 1000]")]
    [InlineData(
        "{'prefixItems':[{'format':'date-time'},{'pattern':'^[a-z]+-[0-9]{2}$'}]}",
        "['2024-02-29T12:00:00Z', 'abc-12']"
    )]
    [InlineData("{'uniqueItems':true,'items':{'type':'string'}}", "['a', 'ab', 'abc']")]
    [InlineData(
        "{'oneOf':[{'required':['a']},{'properties':{'b':{'type':'integer'}},'required':['b']}]}",
        "{'b': 12, 'c': 1}"
    )]
    public void WarmMatcher_AllocatesNothingPerToken(string schema, string text)
    {
        Vocabulary vocabulary = TestVocabulary.Awkward(11).Vocabulary;
        int[] tokens = vocabulary.Spell(Utf8(text))!;
        uint[] mask = new uint[vocabulary.MaskLength];
        foreach ((string mode, GrammarOptions options) in Trial.Modes.Where(mode => !mode.Value.Narrow))
        {
            Matcher matcher = Given(schema, options).Grammar.CreateMatcher(vocabulary);
            Matcher start = matcher.Fork();
            long allocated = 0;
            for (int round = 0; round < 4; round++)
            {
                matcher.Restore(start);
                long before = GC.GetAllocatedBytesForCurrentThread();
                foreach (int token in tokens)
                {
                    matcher.FillMask(mask);
                    matcher.TryAccept(token);
                }

                allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            }

            Assert.True(matcher.IsComplete, $"{mode} options reject the text.");
            Assert.True(allocated == 0, $"{mode} options allocate {allocated} bytes over {tokens.Length} tokens.");
        }
    }
}
