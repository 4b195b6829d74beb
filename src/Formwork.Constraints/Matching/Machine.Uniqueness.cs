using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Matching;

// Keeps an item of a unique array from heading where only repeats are left.
internal sealed partial class Machine
{
    private bool _isSearching;
    private List<Shape>? _alive;

    /// <summary>How many moves have been tried on this machine only to find a value that is new.</summary>
    public long ExtraMoves { get; set; }

    /// <summary>Whether a repeat is refused as long as one frame forbids it, even if others would take it.</summary>
    public bool ShunsRepeats { get; set; }

    /// <summary>
    /// True only if, whatever the items under way turn out to be, every kind of item that may follow one has values
    /// left.
    /// </summary>
    public bool HasRoomAfterItem(in Cursor cursor)
    {
        for (int index = cursor.Level; _levels[index].Watches; index = _levels[index].Parent)
        {
            if (
                _levels[index].HasUnique
                && !(
                    NextItemOf(_levels[index]) is { } next && Array.TrueForAll(next.Shapes, shape => shape.IsCountless)
                )
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Reads bytes without looking ahead for repeats, which the step after them must do.</summary>
    public bool StepBlindly(ref Cursor cursor, ReadOnlySpan<byte> bytes)
    {
        bool wasSearching = _isSearching;
        _isSearching = true;
        bool isLive = Step(ref cursor, bytes);
        _isSearching = wasSearching;
        return isLive;
    }

    /// <summary>Whether an alternative that wants unique items is still alive.</summary>
    private bool IsStillUnique(in Level level)
    {
        foreach (ref readonly Frame frame in FramesOf(level))
        {
            if (frame.Array.IsUnique)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsUniqueLive(in Cursor cursor) => !cursor.IsWatched || _isSearching || CanDiffer(cursor);

    /// <summary>Usually there is plainly room to differ. Where there is not, a search for a new item decides.</summary>
    private bool CanDiffer(in Cursor cursor)
    {
        int innermost = 0;
        int outermost = 0;
        bool isBetweenItems = cursor.Phase is Phase.AfterValue or Phase.FirstItem;
        for (int index = cursor.Level; _levels[index].Watches; index = _levels[index].Parent)
        {
            ref readonly Level level = ref _levels[index];
            if (level.HasUnique && level.HasValues && !(isBetweenItems && index == cursor.Level))
            {
                (innermost, outermost) = (innermost == 0 ? level.Depth : innermost, level.Depth);
            }
            else if (innermost == 0 && IsEndless(cursor, level, index == cursor.Level))
            {
                return true;
            }
        }

        if (innermost == 0 || ScalarHasRoom(cursor) || HasEndlessAlternative(cursor, innermost))
        {
            return true;
        }

        bool wasRecording = _isRecording;
        (_isSearching, _isRecording) = (true, false);
        bool found = (outermost == LevelOf(cursor).Depth ? HasNewScalar(cursor) : null)
            ?? new Endings(this).CanEndItem(cursor, outermost);
        (_isSearching, _isRecording) = (false, wasRecording);
        return found;
    }

    /// <summary>Whether every frame of a level can go on in countless ways.</summary>
    private bool IsEndless(in Cursor cursor, in Level level, bool isInnermost)
    {
        foreach (ref readonly Frame frame in FramesOf(level))
        {
            if (!IsEndless(frame, level.IsArray, isInnermost && cursor.Phase is Phase.BeforeColon or Phase.BeforeValue))
            {
                return false;
            }
        }

        return true;
    }

    // A key under way may be the one that is counted on, but then its value is still to come.
    private static bool IsEndless(in Frame frame, bool isArray, bool isBeforeValue) =>
        isArray
            ? frame.Array.IsEndless
            : frame.Object.IsEndless
                || frame.Object.HasCountlessValue(frame.Keys)
                || (isBeforeValue && frame.Awaiting.IsCountless);

    /// <summary>
    /// Whether some frame below a depth can go on in countless ways, and is alive. A frame outlasts the alternatives
    /// that it waits for until its value ends, so life is traced from the inside out.
    /// </summary>
    private bool HasEndlessAlternative(in Cursor cursor, int depth)
    {
        Level level = LevelOf(cursor);
        if (level.Depth <= depth)
        {
            return false;
        }

        List<Shape> alive = _alive ??= [];
        alive.Clear();
        foreach (ref readonly Runner runner in RunnersOf(cursor))
        {
            if (cursor.Phase == Phase.Key && IsEndless(FrameOf(cursor, runner), isArray: false, isBeforeValue: false))
            {
                return true;
            }

            alive.Add(runner.Shape);
        }

        bool isInnermost = cursor.Phase < Phase.Constant;
        bool isAfterComma = cursor.Phase == (level.IsArray ? Phase.BeforeValue : Phase.BeforeKey);
        for (level = cursor.Phase == Phase.Key ? ParentOf(level) : level; level.Depth > depth; level = ParentOf(level))
        {
            _stamp++;
            foreach (Shape shape in alive)
            {
                Mark(shape);
            }

            alive.Clear();
            foreach (ref readonly Frame frame in FramesOf(level))
            {
                if (isInnermost ? isAfterComma && !CanGrow(cursor, level, frame) : !HasMarked(frame.Awaiting))
                {
                    continue;
                }

                if (
                    IsEndless(
                        frame,
                        level.IsArray,
                        isInnermost && cursor.Phase is Phase.BeforeColon or Phase.BeforeValue
                    )
                )
                {
                    return true;
                }

                alive.Add(frame.Shape);
            }

            isInnermost = false;
        }

        return false;
    }

    private bool ScalarHasRoom(in Cursor cursor)
    {
        ref readonly Level level = ref LevelOf(cursor);
        if (cursor.Phase == Phase.BeforeValue && level.IsArray)
        {
            return NextItemOf(level)?.IsCountless == true;
        }

        if (cursor.Phase == Phase.String)
        {
            foreach (ref readonly Runner runner in RunnersOf(cursor))
            {
                if (runner.Guard?.HasCountlessCompletions(runner.State, cursor.Length) == true)
                {
                    return true;
                }
            }
        }

        return cursor.Phase == Phase.Number && TakesAnyDigits(cursor, 0);
    }

    /// <summary>The node of an array's next item, where there is plainly only one.</summary>
    private Node? NextItemOf(in Level level) =>
        FramesOf(level) is [{ Array: { Counters: null } array, Count: var count }] ? array.ItemAt(count) : null;
}
