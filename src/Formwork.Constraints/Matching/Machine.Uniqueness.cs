using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

// Keeps an item of a unique array from heading where only repeats are left.
internal sealed partial class Machine
{
    private bool _isSearching;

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

        if (innermost == 0 || ScalarHasRoom(cursor))
        {
            return true;
        }

        if (outermost == LevelOf(cursor).Depth && HasUnusedLiteral(cursor) is bool answer)
        {
            return answer;
        }

        bool wasRecording = _isRecording;
        (_isSearching, _isRecording) = (true, false);
        bool found = new Endings(this).CanEndItem(cursor, outermost);
        (_isSearching, _isRecording) = (false, wasRecording);
        return found;
    }

    /// <summary>Whether every frame of a level can go on in countless ways.</summary>
    private bool IsEndless(in Cursor cursor, in Level level, bool isInnermost)
    {
        foreach (ref readonly Frame frame in FramesOf(level))
        {
            // A key under way may be the one that is counted on, but then its value is still to come.
            bool isEndless = level.IsArray
                ? frame.Array.IsEndless
                : frame.Object.IsEndless
                    || frame.Object.HasCountlessValue(frame.Keys)
                    || (
                        isInnermost
                        && cursor.Phase is Phase.BeforeColon or Phase.BeforeValue
                        && frame.Awaiting.IsCountless
                    );
            if (!isEndless)
            {
                return false;
            }
        }

        return true;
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

    /// <summary>
    /// Decides without a search for the commonest case, an array of listed strings. Null for any other.
    /// </summary>
    private bool? HasUnusedLiteral(in Cursor cursor)
    {
        ref readonly Level level = ref LevelOf(cursor);
        var (table, first, end) = cursor.Phase switch
        {
            Phase.String when level.FrameCount == 1 && RunnersOf(cursor) is [{ Kind: RunnerKind.Literal } runner] => (
                runner.Table,
                runner.First,
                runner.End
            ),
            Phase.BeforeValue when NextItemOf(level)?.Shapes is [StringShape { Literals: { } literals }] => (
                literals,
                0,
                literals.Count
            ),
            _ => (null, 0, 0),
        };
        if (table is null || !FramesOf(level)[0].Array.IsUnique)
        {
            return null;
        }

        while (
            first < end
            && _journal.Contains(cursor.JournalCount, level.Id, Fingerprint.Seal(Fingerprint.Of(table.Texts[first])))
        )
        {
            first++;
        }

        return first < end;
    }
}
