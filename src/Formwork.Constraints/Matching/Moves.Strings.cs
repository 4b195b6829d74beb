using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Matching;

// The ways on inside a string or a key: the rest of a listed text at once, or an automaton's characters one by one.
internal sealed partial class Moves
{
    /// <summary>Where an automaton leaves the choice, an ending is made of the most readable characters.</summary>
    private static readonly (int First, int Last)[] Preferred =
    [
        ('a', 'z'),
        ('0', '9'),
        ('A', 'Z'),
        ('!', '/'),
        (':', '@'),
        ('[', '`'),
        ('{', '~'),
        (' ', ' '),
        (0xA0, CharSet.End - 1),
        (0, 0x1F),
        (0x7F, 0x9F),
    ];

    /// <summary>Whole texts are listed up to this length, which bounds the recursion.</summary>
    private const int MaxListedLength = 64;

    public static Move Rest(ReadOnlySpan<int> text, int length, CharDecoder decoder)
    {
        List<byte> bytes = [];
        foreach (int character in text[length..])
        {
            decoder.Finish(character, bytes);
            decoder = default;
        }

        bytes.Add((byte)'"');
        return new(bytes);
    }

    private static IEnumerable<Move> Characters(Runner runner, int length, CharDecoder decoder)
    {
        TextGuard guard = runner.Guard!;
        if (decoder.IsReady && guard.CanEnd(runner.State, length) && !runner.IsAtEntry(length))
        {
            yield return Move.Of('"');
        }

        var ways = Intervals(runner, length, decoder.Ranges)
            .OrderBy(way => guard.Remaining(way.State, length + 1))
            .ToArray();

        // Where the shortest text is taken, every plain last character is tried before a longer text is.
        foreach (bool ends in (bool[])[true, false])
        {
            foreach (
                var (first, last, _) in ways.Where(way =>
                    !ends || (way.First is > ' ' and < 0x7F && guard.CanEnd(way.State, length + 1))
                )
            )
            {
                for (int character = first; character <= last; character++)
                {
                    // An undeclared key must not turn out to be a declared one, whose value may cost far more.
                    Runner next = runner;
                    runner.Table?.Narrow(ref next.First, ref next.End, length, character);
                    if (!ends || !next.IsAtEntry(length + 1))
                    {
                        Move move = Rest([character], 0, decoder);
                        move.Bytes.RemoveRange(move.Bytes.Count - 1, ends ? 0 : 1);
                        yield return move;
                    }
                }
            }
        }
    }

    /// <summary>
    /// Whole texts, the shortest first and in plain characters where they will do: a supply of new items.
    /// </summary>
    private static IEnumerable<Move> ShortTexts(Runner runner)
    {
        int[] text = new int[MaxListedLength];
        for (long length = runner.Guard!.Remaining(runner.State, 0); length <= MaxListedLength; length++)
        {
            foreach (Move move in Texts(runner, 0, (int)length))
            {
                yield return move;
            }
        }

        IEnumerable<Move> Texts(Runner at, int written, int length)
        {
            if (written == length)
            {
                yield return Rest(text.AsSpan(0, length), 0, default);
                yield break;
            }

            var ways = Intervals(at, written, CharRanges.All)
                .Where(way => at.Guard!.Remaining(way.State, written + 1) < length - written);
            foreach (
                var (first, last, state) in ways.TakeWhile((way, index) => index == 0 || way.First is > ' ' and < 0x7F)
            )
            {
                for (text[written] = first; text[written] <= last; text[written]++)
                {
                    foreach (Move move in Texts(at with { State = state }, written + 1, length))
                    {
                        yield return move;
                    }
                }
            }
        }
    }

    /// <summary>The runs of characters that keep an automaton live, in the order of preference.</summary>
    private static IEnumerable<(int First, int Last, int State)> Intervals(Runner runner, int length, CharRanges ranges)
    {
        Automaton automaton = runner.Guard!.Automaton;
        foreach (var preferred in Preferred)
        {
            for (int part = 0; part < 2; part++)
            {
                int last = Math.Min(preferred.Last, ranges[part].Last);
                for (
                    int first = Math.Max(preferred.First, ranges[part].First);
                    (first = Machine.NextCandidate(runner, length, first, last)) <= last;

                )
                {
                    int end = Math.Min(last + 1, automaton.Alphabet.Starts[automaton.Alphabet.IntervalOf(first) + 1]);
                    yield return (first, end - 1, automaton.Next(runner.State, first));
                    first = end;
                }
            }
        }
    }

    private IEnumerable<Move> StringMoves(Cursor cursor)
    {
        // An entry is a runner, and the text of its table to finish or -1 for its automaton.
        Runner[] runners = [.. machine.RunnersOf(cursor)];
        PriorityQueue<(int Runner, int Text), (long Cost, int Order)> ways = new();
        Dictionary<Shape, long>? after = cursor.Phase == Phase.String ? _costs.AfterValue(cursor) : null;
        long[] around = cursor.Phase == Phase.Key ? _costs.Around(cursor) : [];
        foreach (var (index, runner) in runners.Index())
        {
            if (runner.Guard is { } guard)
            {
                ways.Enqueue(
                    (index, -1),
                    (
                        guard.Remaining(runner.State, cursor.Length)
                            + (after?[runner.Shape] ?? around[runner.Frame] + AfterOtherKey(cursor, runner)),
                        ways.Count
                    )
                );
                continue;
            }

            for (int text = runner.First; text < runner.End; text++)
            {
                int[] characters = runner.Table!.Texts[text];
                if (
                    (
                        cursor.Decoder.IsReady
                        || (
                            characters.Length > cursor.Length
                            && cursor.Decoder.Ranges.Contains(characters[cursor.Length])
                        )
                    )
                    && (after?[runner.Shape] ?? around[runner.Frame] + AfterDeclaredKey(cursor, runner, text))
                        is long cost
                )
                {
                    ways.Enqueue((index, text), (cost + characters.Length - cursor.Length, ways.Count));
                }
            }
        }

        while (ways.TryDequeue(out var way, out _))
        {
            Runner runner = runners[way.Runner];
            foreach (
                Move move in way.Text < 0
                    ? Characters(runner, cursor.Length, cursor.Decoder)
                    : [Rest(runner.Table!.Texts[way.Text], cursor.Length, cursor.Decoder)]
            )
            {
                yield return move;
            }
        }
    }

    private long? AfterDeclaredKey(in Cursor cursor, in Runner runner, int text)
    {
        Frame frame = machine.FrameOf(cursor, runner);
        int rank = frame.Object.Ranks[text];

        // Where no key is begun, passing over a required one would only give the same objects in another order.
        if (
            !machine.AllowsKey(cursor, frame, Machine.WindowOf(frame), rank)
            || (cursor is { Length: 0, Decoder.IsReady: true } && rank > frame.Keys.FirstMissing)
        )
        {
            return null;
        }

        frame = machine.AfterKey(cursor, frame, rank);
        return frame.Awaiting.Cost + _costs.Inside(cursor, frame, justWritten: rank);
    }

    private long AfterOtherKey(Cursor cursor, Runner runner)
    {
        Frame frame = machine.FrameOf(cursor, runner);
        return frame
            .Object.Regions[runner.Region]
            .Readings.Where(reading => frame.Object.Allows(reading, frame.Keys, frame.Count, frame.State))
            .Min(reading => reading.Node.Cost + _costs.Inside(cursor, Machine.AfterOtherKey(frame, reading)));
    }
}
