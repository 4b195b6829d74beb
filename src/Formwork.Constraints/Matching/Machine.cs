using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

/// <summary>What a machine runs.</summary>
/// <param name="Root">The node of the whole answer; null for bare choices.</param>
/// <param name="ShapeCount">One more than the greatest <see cref="Shape.Id"/>.</param>
/// <param name="Options">The options that the schema was compiled with.</param>
/// <param name="Choices">The bare choices, with bytes for characters.</param>
internal sealed record Blueprint(Node? Root, int ShapeCount, GrammarOptions Options, LiteralTable? Choices = null);

/// <summary>
/// A stack machine that reads JSON against a solved schema. A step succeeds only if the answer can still be completed.
/// After a failed step the cursor is of no use, so callers step a copy.
/// </summary>
internal sealed partial class Machine
{
    /// <summary>The most bytes that are read before the stacks are settled, since they grow with each.</summary>
    private const int BytesPerSettling = Limits.TokenBytes;

    private readonly Blueprint _blueprint;
    private readonly Journal _journal = new();
    private readonly bool _isNarrow;

    /// <summary>
    /// A shape is marked when its stamp is the current one, so unmarking all of them is one addition.
    /// </summary>
    private readonly long[] _stamps;
    private long _stamp;

    private Level[] _levels = new Level[8];
    private Frame[] _frames = new Frame[8];
    private Runner[] _runners = new Runner[16];
    private int[] _text = new int[32];
    private byte[] _digits = new byte[16];
    private Cursor _current;
    private ulong _copies;

    /// <summary>Whether the steps under way are meant to stay, so that their strings are worth remembering.</summary>
    private bool _isRecording;

    public Machine(Blueprint blueprint)
    {
        _blueprint = blueprint;
        _isNarrow = blueprint.Options.Narrow;
        MaxWhitespace = blueprint.Options.MaxWhitespace ?? int.MaxValue;
        _stamps = new long[blueprint.ShapeCount];
        _levels[0].FrameCount = 1;
        _frames[0].Awaiting = blueprint.Root!;
        _current = new Cursor { LevelTop = 1, FrameTop = 1 };
        if (blueprint.Choices is { } choices)
        {
            _runners[0] = new Runner
            {
                Kind = RunnerKind.Literal,
                Table = choices,
                End = choices.Count,
            };
            (_current.Phase, _current.RunnerCount) = (Phase.Bare, 1);
        }
    }

    public static byte[] EveryByte { get; } = [.. Enumerable.Range(0, 256).Select(value => (byte)value)];

    public ref readonly Cursor Current => ref _current;

    public int MaxWhitespace { get; }

    public long BytesRead { get; private set; }

    public bool IsNarrow => _isNarrow;

    public WrittenTexts Written { get; } = new();

    public ref readonly Level LevelOf(in Cursor cursor) => ref _levels[cursor.Level];

    public ref readonly Level ParentOf(in Level level) => ref _levels[level.Parent];

    public ReadOnlySpan<Frame> FramesOf(in Level level) => _frames.AsSpan(level.FrameStart, level.FrameCount);

    public ReadOnlySpan<Runner> RunnersOf(in Cursor cursor) => _runners.AsSpan(cursor.RunnerStart, cursor.RunnerCount);

    public ref readonly Frame FrameOf(in Cursor cursor, in Runner key) =>
        ref _frames[_levels[cursor.Level].FrameStart + key.Frame];

    public int DepthOf(in Cursor cursor) => LevelOf(cursor).Depth + (cursor.IsInString ? 1 : 0);

    public bool IsComplete(in Cursor cursor)
    {
        if (cursor.Level != 0 || cursor.Phase is not (Phase.AfterValue or Phase.Number or Phase.Bare))
        {
            return false;
        }

        Cursor ended = cursor;
        return cursor.Phase == Phase.AfterValue
            || (cursor.Phase == Phase.Bare ? RunnersOf(cursor)[0].IsAtEntry(cursor.Length) : EndNumber(ref ended));
    }

    /// <summary>Whether bytes could follow <see cref="Current"/>. Nothing changes.</summary>
    public bool Allows(ReadOnlySpan<byte> bytes)
    {
        Cursor cursor = _current;
        return Step(ref cursor, bytes);
    }

    /// <summary>The one of some bytes that can follow a cursor, or null if none can or several can.</summary>
    public byte? OnlyByteAfter(in Cursor cursor, ReadOnlySpan<byte> candidates)
    {
        byte? only = null;
        foreach (byte next in candidates)
        {
            Cursor trial = cursor;
            if (Step(ref trial, next))
            {
                if (only is not null)
                {
                    return null;
                }

                only = next;
            }
        }

        return only;
    }

    /// <summary>Moves <see cref="Current"/> over bytes, or leaves it as it is.</summary>
    public bool TryAdvance(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > BytesPerSettling)
        {
            return TryAdvanceInParts(bytes);
        }

        Cursor cursor = _current;
        _isRecording = true;
        bool allowed = Step(ref cursor, bytes);
        _isRecording = false;
        if (allowed)
        {
            MoveTo(cursor, bytes.Length);
        }

        return allowed;
    }

    /// <summary>
    /// Makes a cursor that was reached from <see cref="Current"/> the current one. No other cursor stays valid.
    /// </summary>
    public void MoveTo(Cursor cursor, int bytes)
    {
        BytesRead += bytes;
        Settle(ref cursor);
        _current = cursor;
    }

    public Machine Copy()
    {
        var copy = new Machine(_blueprint);
        copy.CopyFrom(this);
        return copy;
    }

    public bool Step(ref Cursor cursor, ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
        {
            if (!Step(ref cursor, next))
            {
                return false;
            }
        }

        return true;
    }

    public bool Step(ref Cursor cursor, byte next)
    {
        if (cursor.IsInString)
        {
            return StepStringByte(ref cursor, next);
        }

        if (cursor.Phase == Phase.Bare)
        {
            return StepCharacter(ref cursor, next);
        }

        bool isSpace = IsWhitespace(next);
        cursor.Spaces = isSpace ? cursor.Spaces + 1 : 0;
        return cursor.Spaces <= MaxWhitespace && StepStructure(ref cursor, isSpace ? ' ' : next);
    }

    public static bool IsWhitespace(int next) => next is ' ' or '\n' or '\r' or '\t';

    public void CopyFrom(Machine source)
    {
        (_current, BytesRead) = (source._current, source.BytesRead);
        // Another answer may have had the same signs between other strings, so this one takes a trail of its own.
        _current.Trail = Fingerprint.Combine(Fingerprint.Seal(_current.Trail), ++_copies);
        Stacks.Copy(source._levels, ref _levels, _current.LevelTop);
        Stacks.Copy(source._frames, ref _frames, _current.FrameTop);
        Stacks.Copy(source._runners, ref _runners, _current.RunnerCount);
        Stacks.Copy(source._text, ref _text, KeepsText(_current) ? _current.Length : 0);
        Stacks.Copy(source._digits, ref _digits, _current.Phase == Phase.Number ? _current.Number.DigitCount : 0);
        _journal.CopyFrom(source._journal);
        Written.CopyFrom(source.Written);
    }

    private bool TryAdvanceInParts(ReadOnlySpan<byte> bytes)
    {
        Machine copy = Copy();
        for (int start = 0; start < bytes.Length; start += BytesPerSettling)
        {
            if (!copy.TryAdvance(bytes.Slice(start, Math.Min(BytesPerSettling, bytes.Length - start))))
            {
                return false;
            }
        }

        CopyFrom(copy);
        return true;
    }

    /// <summary>
    /// Slides what a cursor still uses down over what it has left behind. Afterwards each level's index is its depth,
    /// so memory follows the nesting and not the length of the answer.
    /// </summary>
    private void Settle(ref Cursor cursor)
    {
        if (cursor.Level != _current.Level)
        {
            SettleLevels(ref cursor);
        }

        cursor.LevelTop = cursor.Level + 1;
        cursor.FrameTop = _levels[cursor.Level].FrameStart + _levels[cursor.Level].FrameCount;
        if (cursor.RunnerStart > 0)
        {
            RunnersOf(cursor).CopyTo(_runners);
            cursor.RunnerStart = 0;
        }

        if (cursor.TextStart > 0)
        {
            if (cursor.Phase == Phase.Number)
            {
                DigitsOf(cursor).CopyTo(_digits);
            }
            else if (KeepsText(cursor))
            {
                TextOf(cursor).CopyTo(_text);
            }

            cursor.TextStart = 0;
        }
    }

    private void SettleLevels(ref Cursor cursor)
    {
        // The links of the new levels are turned round, so that they can be moved outermost first.
        int settled = cursor.Level;
        int inner = -1;
        while (settled >= _current.LevelTop)
        {
            int parent = _levels[settled].Parent;
            (_levels[settled].Parent, inner, settled) = (inner, settled, parent);
        }

        while (inner >= 0)
        {
            Level level = _levels[inner];
            int start = _levels[settled].FrameStart + _levels[settled].FrameCount;
            FramesOf(level).CopyTo(_frames.AsSpan(start));
            (inner, level.Parent, level.FrameStart) = (level.Parent, settled, start);
            _levels[++settled] = level;
        }

        cursor.Level = settled;
        if (
            cursor.JournalCount > 0
            && (cursor.JournalCount = _journal.DropClosed(cursor.JournalCount, _levels[settled].Id)) == 0
        )
        {
            Written.Clear();
        }
    }

    private void Mark(Shape shape) => _stamps[shape.Id] = _stamp;

    private bool IsMarked(Shape shape) => _stamps[shape.Id] == _stamp;

    private ref Frame PushFrame(ref Cursor cursor) => ref Stacks.At(ref _frames, cursor.FrameTop++);

    private ref Runner PushRunner(ref Cursor cursor) =>
        ref Stacks.At(ref _runners, cursor.RunnerStart + cursor.RunnerCount++);

    /// <summary>
    /// Makes a level of the frames from <paramref name="frameStart"/> up, if there are any, and stands in it.
    /// </summary>
    private bool PushLevel(ref Cursor cursor, in Level model, int frameStart)
    {
        ref Level level = ref Stacks.At(ref _levels, cursor.LevelTop);
        level = model;
        (level.FrameStart, level.FrameCount) = (frameStart, cursor.FrameTop - frameStart);
        cursor.Level = cursor.LevelTop++;
        return level.FrameCount > 0;
    }

    /// <summary>Adds a frame that a demand has forked, unless another way has led to the same one.</summary>
    private void PushDistinct(ref Cursor cursor, in Frame frame, int frameStart)
    {
        for (int i = cursor.FrameTop - 1; i >= frameStart && _frames[i].Shape == frame.Shape; i--)
        {
            if (_frames[i].State == frame.State && _frames[i].Awaiting == frame.Awaiting)
            {
                return;
            }
        }

        PushFrame(ref cursor) = frame;
    }
}
