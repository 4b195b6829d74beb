using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

// Which keys an object can take next, and what taking one does to its frame.
internal sealed partial class Machine
{
    private Stack<(int State, ulong Fingerprint, int First, int End, int Length)>? _keySearch;

    public static KeyWindow WindowOf(in Frame frame) => frame.Object.WindowOf(frame.Keys, frame.Count, frame.State);

    public bool HasSeen(in Cursor cursor, in Frame frame, int rank) =>
        rank < KeyProgress.SeenBits
            ? (frame.Keys.Seen >> rank & 1) != 0
            : _journal.Contains(cursor.JournalCount, LevelOf(cursor).Id, frame.Object.Keys[rank].Fingerprint);

    public bool AllowsKey(in Cursor cursor, in Frame frame, KeyWindow window, int rank) =>
        rank >= window.Least
        && rank <= window.Greatest
        && (window.HasRoomForOptional || frame.Object.Keys[rank].IsRequired)
        && !HasSeen(cursor, frame, rank);

    /// <summary>A frame as it is once a declared key has been written.</summary>
    public Frame AfterKey(in Cursor cursor, Frame frame, int rank)
    {
        ObjectLayout layout = frame.Object;
        ref readonly RankedKey key = ref layout.Keys[rank];
        ref KeyProgress keys = ref frame.Keys;
        (frame.Awaiting, frame.Count) = (key.Value, frame.Count + 1);
        keys.Floor = Math.Min(rank + 1, layout.Strict);
        keys.Seen |= rank < KeyProgress.SeenBits ? 1UL << rank : 0;
        if (key.IsRequired)
        {
            (keys.Missing, keys.MissingCost) = (keys.Missing - 1, keys.MissingCost - key.Cost);
            while (
                keys.FirstMissing == rank
                || (keys.FirstMissing < layout.Keys.Length && HasSeen(cursor, frame, keys.FirstMissing))
            )
            {
                keys.FirstMissing = layout.Keys[keys.FirstMissing].NextRequired;
            }
        }

        return frame;
    }

    /// <summary>A frame as it is once an undeclared key has been written.</summary>
    public static Frame AfterOtherKey(Frame frame, Reading reading)
    {
        (frame.Awaiting, frame.Count, frame.State) = (reading.Node, frame.Count + 1, frame.State & ~reading.Demands);
        (frame.Keys.Floor, frame.Keys.Others) = (frame.Object.Strict, frame.Keys.Others + 1);
        return frame;
    }

    private bool CanAddKey(in Cursor cursor, in Frame frame)
    {
        if (frame.Keys.Missing > 0 || frame.State != 0)
        {
            return true;
        }

        ObjectLayout layout = frame.Object;
        KeyWindow window = WindowOf(frame);
        if (!window.HasRoomForOptional || frame.Keys.Others < layout.OtherCapacity)
        {
            return window.HasRoomForOptional;
        }

        int rank = Math.Min(window.Greatest, layout.Keys.Length - 1);
        while (rank >= window.Least && HasSeen(cursor, frame, rank))
        {
            rank--;
        }

        return rank >= window.Least;
    }

    private int FirstAllowed(in Cursor cursor, in Frame frame, int first, int end)
    {
        KeyWindow window = WindowOf(frame);
        int[] ranks = frame.Object.Ranks;
        while (first < end && !AllowsKey(cursor, frame, window, ranks[first]))
        {
            first++;
        }

        return first;
    }

    private bool BeginKey(ref Cursor cursor)
    {
        BeginScalar(ref cursor, Phase.Key);
        ReadOnlySpan<Frame> frames = FramesOf(LevelOf(cursor));
        for (int index = 0; index < frames.Length; index++)
        {
            ref readonly Frame frame = ref frames[index];
            ObjectLayout layout = frame.Object;
            var runner = new Runner
            {
                Shape = frame.Shape,
                Table = layout.Names,
                Kind = RunnerKind.DeclaredKey,
                Frame = index,
                End = layout.Names.Count,
            };
            if (FirstAllowed(cursor, frame, 0, runner.End) is var first && first < runner.End)
            {
                PushRunner(ref cursor) = runner with { First = first };
            }

            for (
                int region = 0;
                region < layout.Regions.Length && WindowOf(frame).Greatest == layout.Keys.Length;
                region++
            )
            {
                (runner.Kind, runner.Region, runner.Guard) = (
                    RunnerKind.OtherKey,
                    (ushort)region,
                    layout.Regions[region].Guard
                );
                if (HasReading(frame, layout.Regions[region]) && HasUnusedKey(cursor, runner))
                {
                    PushRunner(ref cursor) = runner;
                }
            }
        }

        return cursor.RunnerCount > 0 && IsUniqueLive(cursor);
    }

    private static bool HasReading(in Frame frame, KeyRegion region)
    {
        foreach (Reading reading in region.Readings)
        {
            if (frame.Object.Allows(reading, frame.Keys, frame.Count, frame.State))
            {
                return true;
            }
        }

        return false;
    }

    private bool EndKey(ref Cursor cursor)
    {
        int id = LevelOf(cursor).Id;
        int start = cursor.FrameTop;
        bool isOther = false;
        bool isBeyondBits = false;
        foreach (ref readonly Runner runner in RunnersOf(cursor))
        {
            if (runner.Kind == RunnerKind.DeclaredKey && runner.IsAtEntry(cursor.Length))
            {
                ref readonly Frame frame = ref FrameOf(cursor, runner);
                int rank = frame.Object.Ranks[runner.First];
                PushDistinct(ref cursor, AfterKey(cursor, frame, rank), start);
                isBeyondBits |= rank >= KeyProgress.SeenBits;
            }
            else if (
                runner.Kind == RunnerKind.OtherKey
                && runner.Guard!.CanEnd(runner.State, cursor.Length)
                && !runner.IsAtEntry(cursor.Length)
                && !_journal.Contains(cursor.JournalCount, id, cursor.Fingerprint)
            )
            {
                PushOtherKeyFrames(ref cursor, runner, start);
                isOther = true;
            }
        }

        if (isOther || isBeyondBits)
        {
            _journal.Add(ref cursor.JournalCount, id, cursor.Fingerprint);
        }

        LeaveText(ref cursor, remembers: isOther || cursor.IsWatched);
        return LeaveKey(ref cursor, start);
    }

    private void PushOtherKeyFrames(ref Cursor cursor, in Runner runner, int frameStart)
    {
        ref readonly Frame frame = ref FrameOf(cursor, runner);
        foreach (Reading reading in frame.Object.Regions[runner.Region].Readings)
        {
            if (frame.Object.Allows(reading, frame.Keys, frame.Count, frame.State))
            {
                PushDistinct(ref cursor, AfterOtherKey(frame, reading), frameStart);
            }
        }
    }

    private bool LeaveKey(ref Cursor cursor, int frameStart)
    {
        (cursor.Phase, cursor.RunnerStart, cursor.RunnerCount) = (
            Phase.BeforeColon,
            cursor.RunnerStart + cursor.RunnerCount,
            0
        );
        bool isAlive = PushLevel(ref cursor, LevelOf(cursor), frameStart);
        _levels[cursor.Level].KeyFingerprint = cursor.Fingerprint;
        return isAlive && IsUniqueLive(cursor);
    }

    /// <summary>Whether an undeclared key can still become one that is neither declared nor used.</summary>
    private bool HasUnusedKey(in Cursor cursor, in Runner runner) =>
        runner.Guard!.Automaton.Completions[runner.State] is var count
        && (
            count == Automaton.Countless
            || count > runner.End - runner.First + FrameOf(cursor, runner).Keys.Others
            || SearchUnusedKey(cursor, runner)
        );

    /// <summary>Tries the completions one by one. There are no more of them than there are keys to avoid.</summary>
    private bool SearchUnusedKey(in Cursor cursor, in Runner runner)
    {
        Automaton automaton = runner.Guard!.Automaton;
        _keySearch ??= [];
        _keySearch.Clear();
        _keySearch.Push((runner.State, cursor.Fingerprint, runner.First, runner.End, cursor.Length));
        while (_keySearch.TryPop(out var key))
        {
            Runner at = runner with { State = key.State, First = key.First, End = key.End };
            if (
                automaton.IsAccepting(key.State)
                && !at.IsAtEntry(key.Length)
                && !_journal.Contains(cursor.JournalCount, LevelOf(cursor).Id, key.Fingerprint)
            )
            {
                return true;
            }

            for (int next = 0; (next = NextCandidate(at, key.Length, next, CharSet.End - 1)) < CharSet.End; next++)
            {
                var (first, end) = (key.First, key.End);
                runner.Table!.Narrow(ref first, ref end, key.Length, next);
                _keySearch.Push(
                    (
                        automaton.Next(key.State, next),
                        Fingerprint.Add(key.Fingerprint, next),
                        first,
                        end,
                        key.Length + 1
                    )
                );
            }
        }

        return false;
    }
}
