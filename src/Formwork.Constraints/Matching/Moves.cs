using System.Globalization;
using System.Text;
using Formwork.Constraints.Numbers;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Matching;

/// <summary>Some bytes towards an ending, and whether a number ends with them.</summary>
internal readonly record struct Move(List<byte> Bytes, bool EndsNumber = false)
{
    public static Move Of(char sign) => new([(byte)sign]);
}

/// <summary>
/// The ways on from a cursor, in the order of the shortest ending that each leads to. Together they reach every value
/// that can still be written, though in only about one spelling each. The machine may refuse any of them.
/// </summary>
internal sealed partial class Moves(Machine machine)
{
    private readonly RemainingCosts _costs = new(machine);

    public IEnumerable<Move> From(Cursor cursor) =>
        cursor.Phase switch
        {
            Phase.BeforeValue => Values(cursor),
            Phase.FirstItem => OrClose(cursor, Values(cursor)),
            Phase.FirstKey => OrClose(cursor, Keys(cursor)),
            Phase.BeforeKey => Keys(cursor),
            Phase.BeforeColon => [Move.Of(':')],
            Phase.AfterValue => OrClose(cursor, [Move.Of(',')]),
            Phase.Constant => [new([.. ((ConstantShape)machine.RunnersOf(cursor)[0].Shape).Spelling[cursor.Length..]])],
            Phase.Number => NumberEnds(cursor),
            Phase.Bare => ChoiceEnds(machine.RunnersOf(cursor)[0], cursor.Length),
            _ => StringMoves(cursor),
        };

    /// <summary>The same, for a place that item after item of a unique array passes.</summary>
    public IEnumerable<Move> ForManyItems(Cursor cursor)
    {
        if (cursor.Phase == Phase.BeforeValue)
        {
            return Values(cursor, countsUp: true);
        }

        return cursor.Length == 0 && machine.RunnersOf(cursor) is [{ Kind: RunnerKind.Text } runner]
            ? ShortTexts(runner)
            : StringMoves(cursor);
    }

    /// <summary>
    /// Fewer bytes than the innermost container surely still needs, so that a hopeless ending is given up at once.
    /// </summary>
    public long LeastBytes(in Cursor cursor) =>
        cursor.Phase is Phase.FirstItem or Phase.FirstKey && machine.FramesOf(machine.LevelOf(cursor)) is [var frame]
            ? frame.Shape.Cost / 4
            : 1;

    private static IEnumerable<Move> NumberMoves(Shape shape, NumberPrefix number, byte[] digits) =>
        NumberEndings
            .Of(((NumberShape)shape).Guard, number, digits)
            .Select(text => new Move([.. Encoding.ASCII.GetBytes(text)], EndsNumber: true));

    private static Move IntegerMove(long number)
    {
        Span<byte> text = stackalloc byte[20];
        number.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        return new([.. text[..length]], EndsNumber: true);
    }

    private static IEnumerable<Move> ChoiceEnds(Runner runner, int length) =>
        runner
            .Table!.Texts[runner.First..runner.End]
            .OrderBy(text => text.Length)
            .Select(text => new Move([.. text.Skip(length).Select(part => (byte)part)]));

    private IEnumerable<Move> OrClose(Cursor cursor, IEnumerable<Move> growing)
    {
        Level level = machine.LevelOf(cursor);
        Frame[] frames = [.. machine.FramesOf(level)];
        long[] around = _costs.Around(cursor);
        int best =
            frames.Length == 1
                ? 0
                : Enumerable
                    .Range(0, frames.Length)
                    .MinBy(index => around[index] + _costs.Inside(cursor, frames[index]));
        Move close = Move.Of(level.IsObject ? '}' : ']');
        return Machine.CanClose(level, frames[best]) ? growing.Prepend(close) : growing.Append(close);
    }

    private IEnumerable<Move> Values(Cursor cursor, bool countsUp = false)
    {
        if (machine.LevelOf(cursor).IsArray && !machine.BeginItem(ref cursor))
        {
            yield break;
        }

        IEnumerable<Shape> shapes = machine.FramesOf(machine.LevelOf(cursor)) is [{ Awaiting.Shapes: [_] only }]
            ? only
            : _costs
                .AfterValue(cursor)
                .OrderBy(entry => entry.Value + entry.Key.Cost)
                .Select(entry => entry.Key)
                .DistinctBy(shape => shape is NumberShape ? shape : (object)shape.Kind);
        foreach (Shape shape in shapes)
        {
            IEnumerable<Move> moves = shape switch
            {
                ConstantShape constant => [new([.. constant.Spelling])],
                NumberShape numbers when countsUp => numbers
                    .SmallIntegers()
                    .Select(IntegerMove)
                    .Concat(NumberMoves(shape, default, [])),
                NumberShape => NumberMoves(shape, default, []),
                _ =>
                [
                    Move.Of(
                        shape is StringShape ? '"'
                        : shape is ArrayShape ? '['
                        : '{'
                    ),
                ],
            };
            foreach (Move move in moves)
            {
                yield return move;
            }
        }
    }

    private IEnumerable<Move> NumberEnds(Cursor cursor)
    {
        Dictionary<Shape, long> after = _costs.AfterValue(cursor);
        byte[] digits = machine.DigitsOf(cursor).ToArray();
        return machine
            .RunnersOf(cursor)
            .ToArray()
            .Select(runner => (Moves: NumberMoves(runner.Shape, cursor.Number, digits), After: after[runner.Shape]))
            .OrderBy(way => cursor.RunnerCount == 1 ? 0 : way.After + way.Moves.First().Bytes.Count)
            .SelectMany(way => way.Moves);
    }

    private IEnumerable<Move> Keys(Cursor cursor)
    {
        // Where only required keys are owed, the first of them needs no weighing against the others.
        if (
            machine.FramesOf(machine.LevelOf(cursor)) is [{ Keys.Missing: > 0 } frame]
            && frame.Count + frame.Keys.Missing >= frame.Object.Min
        )
        {
            Move move = Rest(frame.Object.Keys[frame.Keys.FirstMissing].Name, 0, default);
            move.Bytes.Insert(0, (byte)'"');
            return [move, Move.Of('"')];
        }

        return [Move.Of('"')];
    }
}
