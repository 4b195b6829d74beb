using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

// Punctuation, and the start and the end of values.
internal sealed partial class Machine
{
    /// <summary>Reads a byte outside strings. A space stands for any whitespace.</summary>
    public bool StepStructure(ref Cursor cursor, int next)
    {
        cursor.Trail = next == ' ' ? cursor.Trail : Fingerprint.Add(cursor.Trail, next);
        switch (cursor.Phase)
        {
            case Phase.Number when next is not (' ' or ',' or ']' or '}'):
                return StepNumber(ref cursor, next);
            case Phase.Number:
                return EndNumber(ref cursor) && StepStructure(ref cursor, next);
            case Phase.Constant:
                return StepConstant(ref cursor, next);
            case var _ when next == ' ':
                return true;
            case Phase.BeforeColon:
                cursor.Phase = Phase.BeforeValue;
                return next == ':';
            case Phase.AfterValue:
                return cursor.Level != 0
                    && (
                        next == ','
                            ? Separate(ref cursor)
                            : next == (LevelOf(cursor).IsObject ? '}' : ']') && Close(ref cursor)
                    );
            case Phase.FirstKey when next == '}':
            case Phase.FirstItem when next == ']':
                return Close(ref cursor);
            case Phase.FirstKey or Phase.BeforeKey:
                return next == '"' && BeginKey(ref cursor);
            default:
                return BeginValue(ref cursor, next);
        }
    }

    public bool CanGrow(in Cursor cursor, in Level level, in Frame frame) =>
        level.IsObject ? CanAddKey(cursor, frame) : frame.Array.CanGrow(frame.Count, frame.State);

    public static bool CanClose(in Level level, in Frame frame) =>
        level.IsObject
            ? frame.Keys.Missing == 0 && frame.State == 0 && frame.Count >= frame.Object.Min
            : frame.Array.CanClose(frame.Count, frame.State);

    /// <summary>Counts the next item in every frame of an array that can take one.</summary>
    public bool BeginItem(ref Cursor cursor)
    {
        ref readonly Level level = ref LevelOf(cursor);
        int start = cursor.FrameTop;
        foreach (ref readonly Frame frame in FramesOf(level))
        {
            ArrayLayout array = frame.Array;
            if (frame.Count >= array.Max)
            {
                continue;
            }

            if (array.Counters is not { } counters)
            {
                PushFrame(ref cursor) = frame with { Count = frame.Count + 1, Awaiting = array.ItemAt(frame.Count) };
                continue;
            }

            foreach (Reading reading in counters.ReadingsAt(frame.Count))
            {
                if (counters.Take(frame.Count, frame.State, reading) is >= 0 and var state)
                {
                    PushDistinct(
                        ref cursor,
                        frame with
                        {
                            Count = frame.Count + 1,
                            Awaiting = reading.Node,
                            State = state,
                        },
                        start
                    );
                }
            }
        }

        return PushLevel(ref cursor, level, start);
    }

    private bool BeginValue(ref Cursor cursor, int first)
    {
        ValueKind? started = first switch
        {
            '"' => ValueKind.String,
            '{' => ValueKind.Object,
            '[' => ValueKind.Array,
            '-' or (>= '0' and <= '9') => ValueKind.Number,
            'n' => ValueKind.Null,
            't' => ValueKind.True,
            'f' => ValueKind.False,
            _ => null,
        };
        if (
            started is not { } kind
            || (AwaitedKinds(cursor) >> (int)kind & 1) == 0
            || (LevelOf(cursor).IsArray && !BeginItem(ref cursor))
        )
        {
            return false;
        }

        if (kind >= ValueKind.Array)
        {
            return Open(ref cursor, kind) && IsUniqueLive(cursor);
        }

        BeginScalar(
            ref cursor,
            kind == ValueKind.String ? Phase.String
                : kind == ValueKind.Number ? Phase.Number
                : Phase.Constant
        );
        _stamp++;
        foreach (ref readonly Frame frame in FramesOf(LevelOf(cursor)))
        {
            foreach (Shape shape in frame.Awaiting.Shapes)
            {
                if (shape.Kind == kind && !IsMarked(shape))
                {
                    Mark(shape);
                    PushRunner(ref cursor) =
                        shape is not StringShape text ? new Runner { Shape = shape }
                        : text.Literals is { } literals
                            ? new Runner
                            {
                                Shape = shape,
                                Kind = RunnerKind.Literal,
                                Table = literals,
                                End = literals.Count,
                            }
                        : new Runner
                        {
                            Shape = shape,
                            Kind = RunnerKind.Text,
                            Guard = text.Guard,
                        };
                }
            }
        }

        return cursor.RunnerCount > 0
            && (kind == ValueKind.String ? IsUniqueLive(cursor) : StepStructure(ref cursor, first));
    }

    /// <summary>
    /// At least the kinds of value that can start, as bits: a quick refusal before anything is pushed.
    /// </summary>
    public int AwaitedKinds(in Cursor cursor)
    {
        ref readonly Level level = ref LevelOf(cursor);
        ref readonly Frame frame = ref _frames[level.FrameStart];
        return level.FrameCount > 1 ? Node.AllKinds
            : !level.IsArray ? frame.Awaiting.Kinds
            : frame.Array.Counters is null ? frame.Array.ItemAt(frame.Count).Kinds
            : Node.AllKinds;
    }

    private static void BeginScalar(ref Cursor cursor, Phase phase)
    {
        cursor.RunnerStart += cursor.RunnerCount;
        (cursor.Phase, cursor.RunnerCount, cursor.Length, cursor.Fingerprint, cursor.Number) = (
            phase,
            0,
            0,
            Fingerprint.Empty,
            default
        );
    }

    private bool Open(ref Cursor cursor, ValueKind kind)
    {
        ref readonly Level outer = ref LevelOf(cursor);
        var level = new Level
        {
            Parent = cursor.Level,
            Depth = outer.Depth + 1,
            Id = ++cursor.Containers,
            IsObject = kind == ValueKind.Object,
            Fingerprint = (ulong)kind,
        };
        int start = cursor.FrameTop;
        _stamp++;
        foreach (ref readonly Frame frame in FramesOf(outer))
        {
            foreach (Shape shape in frame.Awaiting.Shapes)
            {
                if (shape.Kind == kind && !IsMarked(shape))
                {
                    Mark(shape);
                    PushFrame(ref cursor) = shape is ObjectShape { Layout: var layout }
                        ? new Frame
                        {
                            Shape = shape,
                            State = layout.Witnesses.All,
                            Keys = layout.Start,
                        }
                        : new Frame { Shape = shape };
                    level.HasUnique |= shape is ArrayShape { Layout.IsUnique: true };
                }
            }
        }

        cursor.IsWatched = level.Watches = level.HasUnique || outer.Watches;
        cursor.Phase = level.IsObject ? Phase.FirstKey : Phase.FirstItem;
        return PushLevel(ref cursor, level, start);
    }

    /// <summary>Reads a comma. Frames that cannot grow are left for the next key or item to drop.</summary>
    private bool Separate(ref Cursor cursor)
    {
        ref readonly Level level = ref LevelOf(cursor);
        cursor.Phase = level.IsObject ? Phase.BeforeKey : Phase.BeforeValue;
        foreach (ref readonly Frame frame in FramesOf(level))
        {
            if (CanGrow(cursor, level, frame))
            {
                return IsUniqueLive(cursor);
            }
        }

        return false;
    }

    private bool Close(ref Cursor cursor)
    {
        ref readonly Level level = ref LevelOf(cursor);
        bool closes = false;
        _stamp++;
        foreach (ref readonly Frame frame in FramesOf(level))
        {
            if (CanClose(level, frame))
            {
                Mark(frame.Shape);
                closes = true;
            }
        }

        cursor.Level = level.Parent;
        cursor.IsWatched = LevelOf(cursor).Watches;
        return closes && EndValue(ref cursor, level.Fingerprint);
    }

    private bool StepConstant(ref Cursor cursor, int next)
    {
        ReadOnlySpan<Runner> runners = RunnersOf(cursor);
        ReadOnlySpan<byte> spelling = ((ConstantShape)runners[0].Shape).Spelling;
        if (next != spelling[cursor.Length++])
        {
            return false;
        }

        if (cursor.Length < spelling.Length)
        {
            return cursor.Length > 1 || IsUniqueLive(cursor);
        }

        _stamp++;
        foreach (ref readonly Runner runner in runners)
        {
            Mark(runner.Shape);
        }

        return EndValue(ref cursor, (ulong)runners[0].Shape.Kind);
    }

    /// <summary>
    /// Ends a value of which at least one shape is marked, keeping the frames that were waiting for such a one.
    /// </summary>
    private bool EndValue(ref Cursor cursor, ulong fingerprint)
    {
        cursor.Phase = Phase.AfterValue;
        cursor.RunnerStart += cursor.RunnerCount;
        cursor.RunnerCount = 0;
        return (LevelOf(cursor).FrameCount == 1 && !cursor.IsWatched)
            || FilterFrames(ref cursor, Fingerprint.Seal(fingerprint));
    }

    private bool FilterFrames(ref Cursor cursor, ulong fingerprint)
    {
        Level level = LevelOf(cursor);
        bool isRepeat = level.HasUnique && _journal.Contains(cursor.JournalCount, level.Id, fingerprint);
        if (isRepeat && ShunsRepeats && IsStillUnique(level))
        {
            return false;
        }

        if (level.HasUnique && !isRepeat)
        {
            _journal.Add(ref cursor.JournalCount, level.Id, fingerprint);
        }

        // An object's fingerprint is a sum, since the order of its keys means nothing.
        level.Fingerprint = level.IsObject
            ? level.Fingerprint + Fingerprint.Seal(Fingerprint.Combine(level.KeyFingerprint, fingerprint))
            : Fingerprint.Combine(level.Fingerprint, fingerprint);
        level.HasValues = true;

        int start = cursor.FrameTop;
        (Node? Node, bool IsMet) last = default;
        foreach (ref readonly Frame frame in FramesOf(level))
        {
            last = frame.Awaiting == last.Node ? last : (frame.Awaiting, HasMarked(frame.Awaiting));
            if (last.IsMet && !(isRepeat && frame.Array.IsUnique))
            {
                PushFrame(ref cursor) = frame;
            }
        }

        return PushLevel(ref cursor, level, start) && IsUniqueLive(cursor);
    }

    private bool HasMarked(Node node)
    {
        foreach (Shape shape in node.Shapes)
        {
            if (IsMarked(shape))
            {
                return true;
            }
        }

        return false;
    }
}
