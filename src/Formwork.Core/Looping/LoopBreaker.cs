using Formwork.Constraints;
using Formwork.Decoding;
using Formwork.Formats;

namespace Formwork.Looping;

/// <summary>
/// A <see cref="LoopWatch"/> for an answer that is decoded here, in tokens whose probabilities are known.
/// </summary>
internal sealed class LoopBreaker(AnswerPlan plan, Transcript written)
{
    private readonly LoopWatch _watch = new(plan.Request, plan.Format.Schema?.Answer, plan.MaxTokens);

    /// <summary>The report of a loop in plain text, if a token would go on with one.</summary>
    public OverruledField? FindInText(int token, Odds odds) =>
        Find(token, odds) is { } loop ? new("", OverruleCause.Loop) { Junk = loop.Junk } : null;

    /// <summary>If a token would go on with a loop in JSON, the tokens that close it instead, and its report.</summary>
    public (int[] Tokens, OverruledField Report)? FindExit(int token, Odds odds, Matcher matcher)
    {
        Vocabulary vocabulary = plan.Table.Vocabulary;
        if (
            Find(token, odds) is not { } loop
            || _watch.FindExit(loop, written.Trial(vocabulary[token]), written.Bytes.Length, matcher) is not { } exit
            || vocabulary.Spell(exit) is not { } tokens
        )
        {
            return null;
        }

        CompiledFormat format = plan.Format;
        bool Fits(byte[] answer) => format.Grammar!.Accepts(answer) && format.Unnarrowed?.Accepts(answer) != false;
        return (
            tokens,
            new(loop.Pointer, OverruleCause.Loop) { Junk = loop.Junk is { } junk ? junk with { Fits = Fits } : null }
        );
    }

    private Loop? Find(int token, Odds odds) =>
        plan.Table.Vocabulary[token] is { IsEmpty: false } bytes
            ? _watch.Find(written.Trial(bytes), written.Bytes.Length, written.Place, written.Tokens.Length + 1, odds)
            : null;
}
