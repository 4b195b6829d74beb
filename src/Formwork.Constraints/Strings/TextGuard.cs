namespace Formwork.Constraints.Strings;

/// <summary>
/// A <see cref="TextRule"/> ready for matching: it knows whether a state can still end within the lengths.
/// </summary>
internal sealed class TextGuard
{
    private const int Never = Automaton.Countless;

    /// <summary>
    /// Row k gives, for each state, the fewest characters to acceptance once k more have been read. Its values
    /// are below the number of states, so the rows soon repeat, from <see cref="_loopStart"/> on.
    /// </summary>
    private readonly List<int[]> _rows;
    private readonly int _loopStart;

    public TextGuard(TextRule rule)
    {
        Automaton = rule.Automaton;
        _rows = [Automaton.Distances];

        // A bound that the automaton already implies would only slow the masks.
        MinLength = Automaton.IsEmpty || rule.MinLength <= Automaton.Distances[0] ? 0 : rule.MinLength;
        MaxLength = rule.MaxLength >= Automaton.Longest ? Automaton.Countless : rule.MaxLength;
        if (MinLength == 0 || Automaton == Automaton.Free)
        {
            return;
        }

        var budget = new AutomatonBudget();
        Dictionary<int[], int> seen = new(SequenceComparer.Instance) { [_rows[0]] = 0 };
        while (_rows.Count <= MinLength)
        {
            budget.Spend(24 + ((long)Automaton.StateCount * Automaton.Alphabet.Count));
            int[] row = NextRow(_rows[^1]);
            if (seen.TryGetValue(row, out _loopStart))
            {
                break;
            }

            seen[row] = _rows.Count;
            _rows.Add(row);
        }

        Steps = budget.Spent;
    }

    public static TextGuard Free { get; } = new(TextRule.Free);

    public Automaton Automaton { get; }

    public int MinLength { get; }

    public int MaxLength { get; }

    public long Steps { get; }

    /// <summary>Whether every text is the start of one that it accepts, as far as is plain.</summary>
    public bool TakesAnyStart => MaxLength == Automaton.Countless && Automaton == Automaton.Free;

    public bool IsEmpty => Automaton.IsEmpty || !IsLive(0, 0);

    /// <summary>Whether a text of some length that has reached a state can still be completed.</summary>
    public bool IsLive(int state, int length) =>
        Remaining(state, length) is var rest and < Never && length + rest <= MaxLength;

    public bool CanEnd(int state, int length) => length >= MinLength && Automaton.IsAccepting(state);

    /// <summary>The fewest further characters that satisfy the automaton and the least length.</summary>
    public long Remaining(int state, int length)
    {
        int lacking = MinLength - length;
        if (lacking <= 0)
        {
            return Automaton.Distances[state];
        }

        int row = lacking < _rows.Count ? lacking : _loopStart + ((lacking - _loopStart) % (_rows.Count - _loopStart));
        return (long)lacking + _rows[row][state];
    }

    /// <summary>True only if a text can be completed in more ways than any document has values.</summary>
    public bool HasCountlessCompletions(int state, int length)
    {
        if (MaxLength == Automaton.Countless && (length >= MinLength || Automaton.IsAlwaysCountless))
        {
            return Automaton.Completions[state] == Automaton.Countless;
        }

        // Any run of the characters that keep the state can stand before the shortest completion.
        int looping = 0;
        ReadOnlySpan<int> row = Automaton.Row(state);
        for (int charClass = 0; charClass < row.Length; charClass++)
        {
            looping += row[charClass] == state ? Automaton.Alphabet.Sizes[charClass] : 0;
        }

        return (MaxLength - length - Remaining(state, length)) * int.Log2(looping) >= 31;
    }

    /// <summary>Counts the ways to complete a text, stopping at <paramref name="enough"/>.</summary>
    public long CountCompletions(int state, int length, long enough)
    {
        if (length >= MinLength && MaxLength == Automaton.Countless)
        {
            return Math.Min(enough, Automaton.Completions[state]);
        }

        // Every path is live, so the texts that ended and those under way are together a lower bound.
        long ended = 0;
        for (
            Dictionary<int, long> paths = new() { [state] = 1 };
            paths.Count > 0 && ended + paths.Values.Sum() < enough;
            length++
        )
        {
            Dictionary<int, long> longer = [];
            foreach (var (from, count) in paths)
            {
                ended += CanEnd(from, length) ? count : 0;
                ReadOnlySpan<int> row = Automaton.Row(from);
                for (int charClass = 0; charClass < row.Length; charClass++)
                {
                    if (row[charClass] is int to and not Automaton.Dead && IsLive(to, length + 1))
                    {
                        longer[to] = Math.Min(
                            enough,
                            longer.GetValueOrDefault(to) + (count * Automaton.Alphabet.Sizes[charClass])
                        );
                    }
                }
            }

            if ((paths = longer).Count == 0)
            {
                return Math.Min(ended, enough);
            }
        }

        return enough;
    }

    private int[] NextRow(int[] previous)
    {
        int[] row = new int[previous.Length];
        for (int state = 0; state < row.Length; state++)
        {
            row[state] = Never;
            foreach (int target in Automaton.Row(state))
            {
                row[state] = target == Automaton.Dead ? row[state] : Math.Min(row[state], previous[target]);
            }
        }

        return row;
    }
}
