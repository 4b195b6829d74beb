using Formwork.Constraints;

namespace Formwork.Decoding;

/// <summary>
/// Notices when a JSON answer keeps repeating itself, and finds the way out. Repetition is taken as honest while it is
/// short, while the prompt repeats something as often, and while the schema still demands more.
/// </summary>
internal sealed class LoopBreaker(AnswerPlan plan)
{
    /// <summary>The longest repeated unit that is looked for, in tokens: a long paragraph.</summary>
    private const int MaxPeriod = 256;

    private const int MinRepeats = 4;

    /// <summary>The tokens between looks.</summary>
    private const int Interval = 8;

    /// <summary>
    /// The tokens of repetition that make a loop once the answer has had one, and so has lost the benefit of the doubt.
    /// </summary>
    private const int MinLengthAfterLoop = 32;

    // A loop does harm by using up the limit, so it may have half of it, within bounds.
    private int _minLength = Math.Clamp(plan.MaxTokens / 2, 64, 512);

    private int _nextLook;
    private int? _promptRepeats;

    /// <summary>
    /// The tokens that finish the repeated unit and close the string or list that it fills, or null if there is no
    /// loop.
    /// </summary>
    public int[]? FindExit(ReadOnlySpan<int> answer, Matcher matcher)
    {
        if (answer.Length < Math.Max(_nextLook, _minLength))
        {
            return null;
        }

        _nextLook = answer.Length + Interval;
        for (int period = 1; period <= Math.Min(MaxPeriod, answer.Length / MinRepeats); period++)
        {
            int length = RepeatingTail(answer, period);
            int repeats = length / period;
            if (length >= _minLength && repeats >= MinRepeats)
            {
                _promptRepeats ??= MostRepeats(plan.Prompt);
                _nextLook += period;

                // The first and the last copy in the prompt may be tokenized unlike the others.
                return repeats > _promptRepeats + 2 ? SpellExit(answer[^period..], repeats, matcher) : null;
            }
        }

        return null;
    }

    private static int RepeatingTail(ReadOnlySpan<int> tokens, int period)
    {
        int start = tokens.Length - period;
        while (start > 0 && tokens[start - 1] == tokens[start - 1 + period])
        {
            start--;
        }

        return tokens.Length - start;
    }

    private static int MostRepeats(ReadOnlySpan<int> tokens)
    {
        int most = 1;
        for (int period = 1; period <= MaxPeriod; period++)
        {
            for (int index = period, run = 0; index < tokens.Length; index++)
            {
                run = tokens[index] == tokens[index - period] ? run + 1 : 0;
                most = run >= most * period ? most + 1 : most;
            }
        }

        return most;
    }

    /// <summary>Plays the unit once more, byte by byte, since one token can close an item and open the next.</summary>
    private int[]? SpellExit(ReadOnlySpan<int> tokens, int repeats, Matcher matcher)
    {
        Vocabulary vocabulary = plan.Table.Vocabulary;
        byte[] unit = plan.Table.BytesOf([.. tokens]);
        // The grammar has a guard of its own against endless digits.
        if (!matcher.IsInString && !unit.AsSpan().ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            return null;
        }

        int maxBytes = plan.Table.MaxBytes(plan.MaxTokens);
        Matcher probe = matcher.Fork();
        Matcher shallowest = matcher.Fork();
        int cut = 0;
        for (int index = 0; index < unit.Length; index++)
        {
            if (!probe.TryAcceptBytes(unit.AsSpan(index, 1)))
            {
                return null;
            }

            // Of equally shallow places, one straight after an item is better than one after a comma.
            if (
                probe.Depth < shallowest.Depth
                || (probe.Depth == shallowest.Depth && CanCloseAtOnce(probe) && !CanCloseAtOnce(shallowest))
            )
            {
                shallowest.Restore(probe);
                cut = index + 1;
            }
        }

        bool isDemanded = probe.GetEnding(maxBytes)?.Length < matcher.GetEnding(maxBytes)?.Length;
        if (isDemanded || shallowest.Depth == 0)
        {
            // The demand may be met by the next token, and the model must then have its own chance to stop.
            _nextLook += _minLength;
            return null;
        }

        _minLength = MinLengthAfterLoop;

        // A unit that nests ever deeper is closed back to where it began.
        int nesting = Math.Max(0, probe.Depth - matcher.Depth) * (repeats - 1);
        return shallowest.GetEnding(maxBytes, Math.Max(0, shallowest.Depth - 1 - nesting)) is { } ending
            ? vocabulary.Spell([.. unit[..cut], .. ending])
            : null;
    }

    private static bool CanCloseAtOnce(Matcher matcher) =>
        matcher.Depth > 0 && matcher.GetEnding(1, matcher.Depth - 1) is not null;
}
