using System.Runtime.InteropServices;

namespace Formwork.Constraints.Strings;

/// <summary>Collects states row by row, then drops those that cannot accept and measures the rest.</summary>
internal sealed class AutomatonBuilder(Alphabet alphabet, AutomatonBudget budget)
{
    /// <summary>What a state costs beyond its transitions: looking it up, and its tables.</summary>
    private const int StepsPerState = 24;

    private readonly List<int> _transitions = [];
    private readonly List<bool> _accepting = [];
    private readonly int _surrogates = alphabet.ClassOf(0xD800);

    public static Automaton Free()
    {
        var alphabet = Alphabet.For([], new AutomatonBudget());
        return new Automaton(alphabet, [0, Automaton.Dead], [0], [Automaton.Countless], Automaton.Countless, steps: 0);
    }

    /// <summary>Builds the automaton whose states are the values reachable from <paramref name="start"/>.</summary>
    /// <param name="start">The first state.</param>
    /// <param name="dead">The value that accepts nothing.</param>
    /// <param name="accepts">Whether a text may end in a state.</param>
    /// <param name="next">The state after a character of a class.</param>
    public Automaton Explore(long start, long dead, Func<long, bool> accepts, Func<long, int, long> next)
    {
        List<long> states = [start];
        Dictionary<long, int> numbers = new() { [dead] = Automaton.Dead, [start] = 0 };
        for (int state = 0; state < states.Count; state++)
        {
            budget.Spend(StepsPerState + alphabet.Count);
            _accepting.Add(accepts(states[state]));
            for (int charClass = 0; charClass < alphabet.Count; charClass++)
            {
                long target = charClass == _surrogates ? dead : next(states[state], charClass);
                int number = Automaton.Dead;
                if (target != dead && !numbers.TryGetValue(target, out number))
                {
                    numbers[target] = number = states.Count;
                    states.Add(target);
                }

                _transitions.Add(number);
            }
        }

        return Finish();
    }

    private Automaton Finish()
    {
        var (sourceStarts, sources) = Invert();
        int[] distances = MeasureDistances(sourceStarts, sources);
        var (completions, longest) = CountCompletions(distances, sourceStarts, sources);

        int live = 0;
        int[] numbers = Array.ConvertAll(distances, distance => distance < 0 ? Automaton.Dead : live++);
        int[] transitions = new int[live * alphabet.Count];
        for (int state = 0; state < numbers.Length; state++)
        {
            if (numbers[state] is int number and not Automaton.Dead)
            {
                distances[number] = distances[state];
                completions[number] = completions[state];
                ReadOnlySpan<int> row = Row(state);
                for (int charClass = 0; charClass < row.Length; charClass++)
                {
                    transitions[(number * row.Length) + charClass] =
                        row[charClass] == Automaton.Dead ? Automaton.Dead : numbers[row[charClass]];
                }
            }
        }

        bool isFree =
            live > 0
            && !distances.AsSpan(0, live).ContainsAnyExcept(0)
            && transitions.AsSpan().Count(Automaton.Dead) == live;
        return isFree
            ? Automaton.Free
            : new Automaton(alphabet, transitions, distances[..live], completions[..live], longest, budget.Spent);
    }

    private ReadOnlySpan<int> Row(int state) =>
        CollectionsMarshal.AsSpan(_transitions).Slice(state * alphabet.Count, alphabet.Count);

    /// <summary>The source of every transition, grouped by its target.</summary>
    private (int[] Starts, int[] Sources) Invert()
    {
        int[] starts = new int[_accepting.Count + 1];
        foreach (int target in _transitions)
        {
            if (target != Automaton.Dead)
            {
                starts[target]++;
            }
        }

        for (int state = 1; state < starts.Length; state++)
        {
            starts[state] += starts[state - 1];
        }

        int[] sources = new int[starts[^1]];
        for (int state = 0; state < _accepting.Count; state++)
        {
            foreach (int target in Row(state))
            {
                if (target != Automaton.Dead)
                {
                    sources[--starts[target]] = state;
                }
            }
        }

        return (starts, sources);
    }

    private int[] MeasureDistances(int[] sourceStarts, int[] sources)
    {
        int[] distances = new int[_accepting.Count];
        Queue<int> queue = [];
        for (int state = 0; state < distances.Length; state++)
        {
            distances[state] = _accepting[state] ? 0 : -1;
            if (_accepting[state])
            {
                queue.Enqueue(state);
            }
        }

        while (queue.TryDequeue(out int state))
        {
            foreach (int source in sources.AsSpan(sourceStarts[state]..sourceStarts[state + 1]))
            {
                if (distances[source] < 0)
                {
                    distances[source] = distances[state] + 1;
                    queue.Enqueue(source);
                }
            }
        }

        return distances;
    }

    /// <summary>
    /// Counts backwards from the states with no way on. Whatever is never reached lies before a loop.
    /// </summary>
    private (int[] Completions, int Longest) CountCompletions(int[] distances, int[] sourceStarts, int[] sources)
    {
        int[] completions = new int[distances.Length];
        int[] longest = new int[distances.Length];
        int[] uncounted = new int[distances.Length];
        Queue<int> queue = [];
        for (int state = 0; state < distances.Length; state++)
        {
            completions[state] = longest[state] = Automaton.Countless;
            foreach (int target in Row(state))
            {
                uncounted[state] += target != Automaton.Dead && distances[target] >= 0 ? 1 : 0;
            }

            if (uncounted[state] == 0 && distances[state] >= 0)
            {
                queue.Enqueue(state);
            }
        }

        while (queue.TryDequeue(out int state))
        {
            long count = _accepting[state] ? 1 : 0;
            longest[state] = 0;
            ReadOnlySpan<int> row = Row(state);
            for (int charClass = 0; charClass < row.Length; charClass++)
            {
                if (row[charClass] is int target and not Automaton.Dead && distances[target] >= 0)
                {
                    count += (long)alphabet.Sizes[charClass] * completions[target];
                    longest[state] = Math.Max(longest[state], longest[target] + 1);
                }
            }

            completions[state] = (int)Math.Min(count, Automaton.Countless);
            foreach (int source in sources.AsSpan(sourceStarts[state]..sourceStarts[state + 1]))
            {
                if (--uncounted[source] == 0)
                {
                    queue.Enqueue(source);
                }
            }
        }

        return (completions, longest[0]);
    }
}
