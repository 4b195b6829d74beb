using static Formwork.Constraints.Strings.PatternSyntax;

namespace Formwork.Constraints.Strings;

internal enum PositionKind
{
    Match,
    Character,
    Fork,
    Ahead,
    Behind,
}

/// <param name="Kind">What happens here.</param>
/// <param name="Next">The position that follows.</param>
/// <param name="Other">A fork's second way, a look-ahead's body, or the number of the set that is tested.</param>
/// <param name="Negated">Whether a look must fail.</param>
internal readonly record struct PatternPosition(PositionKind Kind, int Next, int Other, bool Negated = false);

/// <summary>A pattern as a graph of positions, with its counted repeats written out.</summary>
internal sealed class PatternGraph
{
    private const int Match = 0;

    private readonly Dictionary<CharSet, int> _setNumbers = [];

    /// <summary>Spares hashing a large set again for each copy of a repeat.</summary>
    private readonly Dictionary<CharSet, int> _setNumbersByInstance = new(ReferenceEqualityComparer.Instance);
    private readonly int _end;
    private int _visits;

    public PatternGraph(PatternSyntax pattern)
    {
        _end = Add(new(PositionKind.Ahead, Match, Link(new Character(CharSet.All), Match), Negated: true));
        First = Link(pattern, Match);
        if (pattern is not Sequence { Parts: [var head, ..] } || head != Start)
        {
            First = Link(new Repeat(new Character(CharSet.All), 0, Unbounded), First);
        }
    }

    public List<PatternPosition> Positions { get; } = [new(PositionKind.Match, 0, 0)];

    public List<CharSet> Sets { get; } = [];

    public int First { get; }

    /// <summary>Adds the positions of a part that <paramref name="next"/> follows, and gives the first.</summary>
    private int Link(PatternSyntax part, int next)
    {
        if (++_visits > 2 * Limits.PatternPositions)
        {
            throw AutomatonBudget.Exhausted();
        }

        switch (part)
        {
            case Character character:
                return Add(new(PositionKind.Character, next, NumberOf(character.Set)));
            case Behind behind:
                return Add(new(PositionKind.Behind, next, NumberOf(behind.Set), behind.Negated));
            case Ahead ahead when ReferenceEquals(ahead, End):
                return next == Match ? _end : Add(Positions[_end] with { Next = next });
            case Ahead ahead:
                return Add(new(PositionKind.Ahead, next, Link(ahead.Body, Match), ahead.Negated));
            case Sequence sequence:
                for (int i = sequence.Parts.Length - 1; i >= 0; i--)
                {
                    next = Link(sequence.Parts[i], next);
                }

                return next;
            case Choice choice:
                int first = Link(choice.Options[0], next);
                foreach (PatternSyntax option in choice.Options.AsSpan(1))
                {
                    first = Add(new(PositionKind.Fork, first, Link(option, next)));
                }

                return first;
            default:
                return LinkRepeat((Repeat)part, next);
        }
    }

    private int LinkRepeat(Repeat repeat, int next)
    {
        int first = next;
        int copies = repeat.Min;
        if (repeat.Max == Unbounded)
        {
            // The last required copy is the loop's own body, so that x+ has no more states than x*.
            int loop = Add(default);
            int body = Link(repeat.Body, loop);
            Positions[loop] = new(PositionKind.Fork, next, body);
            first = copies-- > 0 ? body : loop;
        }
        else
        {
            for (int i = repeat.Min; i < repeat.Max; i++)
            {
                first = Add(new(PositionKind.Fork, next, Link(repeat.Body, first)));
            }
        }

        for (int i = 0; i < copies; i++)
        {
            first = Link(repeat.Body, first);
        }

        return first;
    }

    private int NumberOf(CharSet set)
    {
        if (!_setNumbersByInstance.TryGetValue(set, out int number))
        {
            if (_setNumbers.TryAdd(set, Sets.Count))
            {
                Sets.Add(set);
            }

            _setNumbersByInstance[set] = number = _setNumbers[set];
        }

        return number;
    }

    private int Add(PatternPosition position)
    {
        Positions.Add(position);
        return Positions.Count <= Limits.PatternPositions ? Positions.Count - 1 : throw AutomatonBudget.Exhausted();
    }
}
