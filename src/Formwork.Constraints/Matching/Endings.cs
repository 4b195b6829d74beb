using System.Runtime.InteropServices;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

/// <summary>Finds ways to finish an answer, by trying the cheapest of its <see cref="Moves"/> on the machine.</summary>
internal sealed class Endings(Machine machine)
{
    /// <summary>Naming a place takes a step for each level between it and its array.</summary>
    private const int ResumedDepth = 8;

    private readonly Moves _moves = new(machine);

    /// <summary>
    /// For each place within the items of a unique array, the move that was last taken there. Those before it lead only
    /// to repeats, so the next item need not try them again.
    /// </summary>
    private Dictionary<(int Array, ulong Place), IEnumerator<Move>>? _searches;

    /// <summary>
    /// The bytes that bring the depth down to <paramref name="depth"/> or, for zero, that complete the answer. The
    /// machine is moved over them.
    /// </summary>
    public byte[]? Shortest(int depth, int maxBytes)
    {
        List<byte> ending = [];
        for (
            Cursor cursor = machine.Current;
            depth > 0 ? machine.DepthOf(cursor) > depth : !machine.IsComplete(cursor);
            cursor = machine.Current
        )
        {
            if (_moves.LeastBytes(cursor) > maxBytes - ending.Count || machine.ExtraMoves > Limits.ExtraMoves)
            {
                return null;
            }

            // The machine has no dead ends, so the first move that it takes never needs to be undone. But a move that
            // was meant for a unique array must not pass as a repeat in some other, which may lead nowhere as cheap.
            machine.ShunsRepeats = true;
            List<byte>? bytes = PlaceInUniqueItem(cursor) is { } place
                ? TakeNext(ref cursor, place)
                : TakeFirst(ref cursor);
            machine.ShunsRepeats = false;
            ending.AddRange(bytes ??= TakeFirst(ref cursor)!);
            machine.MoveTo(cursor, bytes.Count);
        }

        return ending.Count <= maxBytes ? [.. ending] : null;
    }

    /// <summary>
    /// Whether the item under way in the array at a depth can be completed. The machine must refuse repeats, but not
    /// look ahead for them.
    /// </summary>
    public bool CanEndItem(Cursor start, int depth)
    {
        Stack<(Cursor From, IEnumerator<Move> Moves)> path = [];
        HashSet<ulong> tried = [];
        path.Push((start, _moves.From(start).GetEnumerator()));
        while (path.TryPeek(out var step))
        {
            machine.ExtraMoves++;
            if (!step.Moves.MoveNext())
            {
                path.Pop();
            }
            else if (TryMove(step.From, step.Moves.Current, out Cursor next))
            {
                // An item that is longer than all the text before it is new, and may be too long to finish here.
                if (
                    (next.Phase == Phase.AfterValue && machine.LevelOf(next).Depth <= depth)
                    || path.Count > machine.BytesRead + Limits.TokenBytes
                )
                {
                    return true;
                }

                // Other spellings, key orders and alternatives lead to the same values, which would multiply.
                if (next.Phase is not (Phase.AfterValue or Phase.BeforeColon) || tried.Add(FingerprintOf(next, depth)))
                {
                    path.Push((next, _moves.From(next).GetEnumerator()));
                }
            }
        }

        return false;
    }

    /// <summary>The same for all texts that mean the same part of an item.</summary>
    private ulong FingerprintOf(in Cursor cursor, int depth)
    {
        ulong fingerprint = (ulong)cursor.Phase;
        bool isInMember = cursor.Phase != Phase.AfterValue;
        for (
            Level level = machine.LevelOf(cursor);
            level.Depth > depth;
            level = machine.ParentOf(level), isInMember = true
        )
        {
            fingerprint = Fingerprint.Combine(
                Fingerprint.Combine(fingerprint, level.Fingerprint),
                isInMember ? level.KeyFingerprint : 0
            );
        }

        return fingerprint;
    }

    /// <summary>Names the choice of a value or a character, where all items of the array offer the same ones.</summary>
    private (int Array, ulong Place)? PlaceInUniqueItem(in Cursor cursor)
    {
        if (cursor is not { IsWatched: true, Phase: Phase.BeforeValue or Phase.String, Decoder.IsReady: true })
        {
            return null;
        }

        Level level = machine.LevelOf(cursor);
        for (int depth = 0; depth < ResumedDepth && !level.HasUnique && level.FrameCount == 1; depth++)
        {
            level = machine.ParentOf(level);
        }

        return level.HasUnique && machine.FramesOf(level) is [var frame] && frame.Array.IsUniformFrom(frame.Count - 1)
            ? (
                level.Id,
                Fingerprint.Combine(FingerprintOf(cursor, level.Depth), cursor.IsInString ? cursor.Fingerprint : 0)
            )
            : null;
    }

    private List<byte>? TakeNext(ref Cursor cursor, (int Array, ulong Place) place)
    {
        _searches ??= [];
        bool hasMove = _searches.TryGetValue(place, out IEnumerator<Move>? moves);
        moves ??= _searches[place] = _moves.ForManyItems(cursor).GetEnumerator();
        for (hasMove = hasMove || moves.MoveNext(); hasMove; hasMove = moves.MoveNext())
        {
            if (TryMove(cursor, moves.Current, out Cursor next))
            {
                cursor = next;
                return moves.Current.Bytes;
            }

            machine.ExtraMoves++;
        }

        _searches.Remove(place);
        return TakeFirst(ref cursor);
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

            machine.ExtraMoves++;
        }

        return null;
    }

    private bool TryMove(in Cursor from, Move move, out Cursor next)
    {
        next = from;
        ReadOnlySpan<byte> bytes = CollectionsMarshal.AsSpan(move.Bytes);
        return move.EndsNumber
            ? machine.StepBlindly(ref next, bytes) && machine.EndNumber(ref next)
            : bytes.IsEmpty || (machine.StepBlindly(ref next, bytes[..^1]) && machine.Step(ref next, bytes[^1]));
    }
}
