using Formwork.Looping;
using Formwork.Sampling;

namespace Formwork.Decoding;

// Closes a value that keeps repeating itself.
internal sealed partial class GrammarWriter
{
    /// <summary>Writes the end of a loop in place of a token that would go on with it.</summary>
    private bool TryLeaveLoop(int token, ReadOnlySpan<float> logits, Sampler sampler)
    {
        if (
            _loops?.FindExit(token, Odds.Of(token, logits, sampler.Mask, sampler, Vocabulary), Matcher)
                is not var (exit, report)
            || !_picker.KeepsQuotes(_plan.Table.BytesOf(exit))
            || !TryWrite(exit)
        )
        {
            return false;
        }

        _overruled.Add(report);
        WriteForced();
        return true;
    }
}
