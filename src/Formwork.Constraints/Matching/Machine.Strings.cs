using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

// The characters of strings and keys.
internal sealed partial class Machine
{
    /// <summary>
    /// Whether the characters of the string under way are kept, because it might later be forbidden as a repeat.
    /// </summary>
    public static bool KeepsText(in Cursor cursor) =>
        cursor.Phase == Phase.Key || (cursor.Phase == Phase.String && cursor.IsWatched);

    public ReadOnlySpan<int> TextOf(in Cursor cursor) =>
        cursor.Length == 0 ? [] : _text.AsSpan(cursor.TextStart, cursor.Length);

    /// <summary>Reads a whole character.</summary>
    /// <param name="cursor">A place in a string.</param>
    /// <param name="character">The character.</param>
    /// <param name="isEscaped">Whether it was written as an escape.</param>
    public bool StepCharacter(ref Cursor cursor, int character, bool isEscaped = false)
    {
        if (KeepsText(cursor))
        {
            Stacks.At(ref _text, cursor.TextStart + cursor.Length) = character;
            cursor.Fingerprint = Fingerprint.Add(cursor.Fingerprint, character);
        }

        int depth = cursor.Length++;
        ReadOnlySpan<Runner> runners = RunnersOf(cursor);
        if (
            runners is [{ Guard: { } only, State: var state } runner]
            && runner.First == runner.End
            && only.Automaton.Next(state, character) == state
        )
        {
            return only.IsLive(state, cursor.Length) && IsUniqueLive(cursor);
        }

        bool refusesLiterals = isEscaped && _isNarrow && !CharDecoder.NeedsEscape(character);
        (cursor.RunnerStart, cursor.RunnerCount) = (cursor.RunnerStart + runners.Length, 0);
        foreach (ref readonly Runner old in runners)
        {
            int first = old.First;
            int end = old.End;
            int next = 0;
            if (first < end)
            {
                old.Table!.Narrow(ref first, ref end, depth, character);
            }

            bool survives = old.Guard is { } guard
                ? (next = guard.Automaton.Next(old.State, character)) != Automaton.Dead
                    && guard.IsLive(next, cursor.Length)
                : !refusesLiterals
                    && first < end
                    && (
                        old.Kind == RunnerKind.Literal
                        || (first = FirstAllowed(cursor, FrameOf(cursor, old), first, end)) < end
                    );
            if (survives)
            {
                ref Runner moved = ref PushRunner(ref cursor);
                moved = old;
                (moved.State, moved.First, moved.End) = (next, first, end);
                cursor.RunnerCount -= moved.Kind == RunnerKind.OtherKey && !HasUnusedKey(cursor, moved) ? 1 : 0;
            }
        }

        return cursor.RunnerCount > 0 && IsUniqueLive(cursor);
    }

    /// <summary>Whether the character that a decoder has begun can become one that is allowed.</summary>
    public bool CanFinishCharacter(in Cursor cursor, CharDecoder decoder)
    {
        Cursor ready = cursor with { Decoder = default };
        CharRanges ranges = decoder.Ranges;
        foreach (Runner runner in RunnersOf(cursor))
        {
            for (int part = 0; part < 2; part++)
            {
                var (first, last) = ranges[part];
                for (
                    int character = NextCandidate(runner, cursor.Length, first, last);
                    character <= last;
                    character = NextCandidate(runner, cursor.Length, character + 1, last)
                )
                {
                    Cursor trial = ready;
                    if (StepCharacter(ref trial, character, decoder.IsInEscape))
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    /// <summary>
    /// The least character of a range that a runner's own table or automaton can take next; above the range if there is
    /// none.
    /// </summary>
    public static int NextCandidate(in Runner runner, int length, int first, int last)
    {
        if (first > last)
        {
            return CharSet.End;
        }

        if (runner.Guard is not { Automaton: var automaton } guard)
        {
            int index = runner.Table!.LowerBound(runner.First, runner.End, length, first);
            return index < runner.End ? runner.Table.Texts[index][length] : CharSet.End;
        }

        Alphabet alphabet = automaton.Alphabet;
        for (int interval = alphabet.IntervalOf(first); alphabet.Starts[interval] <= last; interval++)
        {
            if (
                automaton.Row(runner.State)[alphabet.Classes[interval]] is var next and not Automaton.Dead
                && guard.IsLive(next, length + 1)
            )
            {
                return Math.Max(first, alphabet.Starts[interval]);
            }
        }

        return CharSet.End;
    }

    /// <summary>Reads the closing quote.</summary>
    public bool EndString(ref Cursor cursor)
    {
        if (cursor.Phase == Phase.Key)
        {
            return EndKey(ref cursor);
        }

        bool accepted = false;
        _stamp++;
        foreach (ref readonly Runner runner in RunnersOf(cursor))
        {
            if (runner.Guard?.CanEnd(runner.State, cursor.Length) ?? runner.IsAtEntry(cursor.Length))
            {
                Mark(runner.Shape);
                accepted = true;
            }
        }

        LeaveText(ref cursor, remembers: accepted && cursor.IsWatched);
        return accepted && EndValue(ref cursor, cursor.Fingerprint);
    }

    /// <summary>
    /// Ends the string under way as one that a runner's automaton accepts, and that is like no other and no declared
    /// name.
    /// </summary>
    public bool EndUnseenString(ref Cursor cursor, in Runner runner)
    {
        LeaveText(ref cursor, remembers: false);
        cursor.Fingerprint = Fingerprint.Unseen;
        if (cursor.Phase == Phase.Key)
        {
            int start = cursor.FrameTop;
            PushOtherKeyFrames(ref cursor, runner, start);
            return LeaveKey(ref cursor, start);
        }

        _stamp++;
        Mark(runner.Shape);
        return EndValue(ref cursor, cursor.Fingerprint);
    }

    private bool StepStringByte(ref Cursor cursor, byte next)
    {
        bool isEscaped = cursor.Decoder.IsInEscape;
        int character = cursor.Decoder.Feed(next);
        return character >= 0 ? StepCharacter(ref cursor, character, isEscaped)
            : character == CharDecoder.Quote ? EndString(ref cursor)
            : character == CharDecoder.Incomplete && CanFinishCharacter(cursor, cursor.Decoder);
    }

    private void LeaveText(ref Cursor cursor, bool remembers)
    {
        if (remembers && _isRecording)
        {
            Written.Add(TextOf(cursor));
        }

        cursor.TextStart += KeepsText(cursor) ? cursor.Length : 0;
    }
}
