using System.Runtime.InteropServices;

namespace Formwork.Constraints.Matching;

/// <summary>Finds ways to finish an answer, by trying the cheapest of its <see cref="Moves"/> on the machine.</summary>
internal sealed class Endings(Machine machine)
{
    private readonly Moves _moves = new(machine);

    /// <summary>The bytes that bring the depth down to <paramref name="depth"/> or, for zero, that complete the answer. The machine is moved over them.</summary>
    public byte[]? Shortest(int depth, int maxBytes)
    {
        List<byte> ending = [];
        for (Cursor cursor = machine.Current; depth > 0 ? machine.DepthOf(cursor) > depth : !machine.IsComplete(cursor); cursor = machine.Current)
        {
            if (_moves.LeastBytes(cursor) > maxBytes - ending.Count)
            {
                return null;
            }

            // The machine has no dead ends, so the first move that it takes never needs to be undone. But a move that was
            // meant for a unique array must not pass as a repeat in some other, which may lead nowhere as cheap.
            machine.ShunsRepeats = true;
            List<byte>? bytes = TakeFirst(ref cursor);
            machine.ShunsRepeats = false;
            ending.AddRange(bytes ?? TakeFirst(ref cursor)!);
            machine.MoveTo(cursor);
        }

        return ending.Count <= maxBytes ? [.. ending] : null;
    }

    /// <summary>Whether the item under way in the array at a depth can be completed. The machine must refuse repeats, but not look ahead for them.</summary>
    public bool CanEndItem(Cursor start, int depth)
    {
        Stack<(Cursor From, IEnumerator<Move> Moves)> path = [];
        path.Push((start, _moves.From(start).GetEnumerator()));
        while (path.TryPeek(out var step))
        {
            if (!step.Moves.MoveNext())
            {
                path.Pop();
            }
            else if (TryMove(step.From, step.Moves.Current, out Cursor next))
            {
                if (next.Phase == Phase.AfterValue && machine.LevelOf(next).Depth <= depth)
                {
                    return true;
                }

                path.Push((next, _moves.From(next).GetEnumerator()));
            }
        }

        return false;
    }

    private List<byte>? TakeFirst(ref Cursor cursor)
    {
        foreach (Move move in _moves.From(cursor))
        {
            if (TryMove(cursor, move, out Cursor next))
            {
                cursor = next;
                return move.Bytes;
            }
        }

        return null;
    }

    private bool TryMove(in Cursor from, Move move, out Cursor next)
    {
        next = from;
        return machine.Step(ref next, CollectionsMarshal.AsSpan(move.Bytes)) && (!move.EndsNumber || machine.EndNumber(ref next));
    }
}
