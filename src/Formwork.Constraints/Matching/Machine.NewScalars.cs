using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

// Finds, without a search through all endings, whether a string or a number can still be a new item.
internal sealed partial class Machine
{
    /// <summary>Decides the common cases of an item that is no container, and gives null for the rest.</summary>
    private bool? HasNewScalar(in Cursor cursor)
    {
        int items = cursor.JournalCount;
        switch (cursor.Phase)
        {
            // The compiler has proved that there are enough values for the items that must come.
            case Phase.BeforeValue
                when FramesOf(LevelOf(cursor)) is [{ Array: { Counters: null } array } frame]
                    && frame.Count < array.Min:
            case Phase.String
                when RunnersOf(cursor) is [{ Guard: { } guard } runner]
                    && guard.CountCompletions(runner.State, cursor.Length, items + 1) > items:
                return true;
            case Phase.Number:
                int tries = (2 * items) + 16;
                return HasNewDigits(cursor, ref tries, room: 20) ? true
                    : tries > 0
                    && RunnersOf(cursor) is [{ Shape: NumberShape { IsDigitsOnly: true } }]
                    && cursor.Number.DigitCount > 0
                        ? false
                    : null;
            default:
                return HasUnusedLiteral(cursor);
        }
    }

    /// <summary>
    /// Whether some more digits, or none, end a number as a new item. It gives up once no tries are left.
    /// </summary>
    private bool HasNewDigits(in Cursor cursor, ref int tries, int room)
    {
        Cursor next = cursor;
        if (EndNumber(ref next))
        {
            return true;
        }

        tries = room == 0 ? 0 : tries - 1;
        for (int digit = '0'; digit <= '9' && tries > 0; digit++)
        {
            next = cursor;
            if (StepNumber(ref next, digit) && HasNewDigits(next, ref tries, room - 1))
            {
                return true;
            }
        }

        return false;
    }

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
