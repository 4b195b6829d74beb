namespace Formwork.Constraints.Strings;

/// <summary>
/// An immutable deterministic automaton over code points. It starts in state 0, and unless it is empty every state
/// leads to acceptance: a text is a prefix of some accepted one exactly when it reaches a state.
/// </summary>
internal sealed class Automaton
{
    public const int Dead = -1;

    /// <summary>Stands for any count at or above it, and for no end.</summary>
    public const int Countless = int.MaxValue;

    private static long _lastId;

    /// <summary>A row of <see cref="Alphabet.Count"/> targets for each state.</summary>
    private readonly int[] _transitions;
    private readonly int _width;

    internal Automaton(
        Alphabet alphabet,
        int[] transitions,
        int[] distances,
        int[] completions,
        int longest,
        long steps
    )
    {
        Alphabet = alphabet;
        _width = alphabet.Count;
        _transitions = transitions;
        Distances = distances;
        Completions = completions;
        Longest = longest;
        Steps = steps;
        IsAlwaysCountless = !completions.AsSpan().ContainsAnyExcept(Countless);
    }

    /// <summary>Accepts every text.</summary>
    public static Automaton Free { get; } = AutomatonBuilder.Free();

    /// <summary>Unique in the process, so that caches can name an automaton without keeping it alive.</summary>
    public long Id { get; } = Interlocked.Increment(ref _lastId);

    public Alphabet Alphabet { get; }

    /// <summary>For each state, the fewest characters to acceptance.</summary>
    public int[] Distances { get; }

    /// <summary>For each state, how many texts lead to acceptance, up to <see cref="Countless"/>.</summary>
    public int[] Completions { get; }

    /// <summary>Whether no set of forbidden texts can ever exhaust a state.</summary>
    public bool IsAlwaysCountless { get; }

    /// <summary>The length of the longest accepted text, up to <see cref="Countless"/>.</summary>
    public int Longest { get; }

    /// <summary>What it cost to build, which is charged to every schema that uses it, cached or not.</summary>
    public long Steps { get; }

    public int StateCount => Distances.Length;

    public bool IsEmpty => StateCount == 0;

    public long Bytes => 1024 + (4L * (_transitions.Length + (2 * StateCount) + (2 * Alphabet.Starts.Length)));

    public int Next(int state, int character) => _transitions[(state * _width) + Alphabet.ClassOf(character)];

    public ReadOnlySpan<int> Row(int state) => _transitions.AsSpan(state * _width, _width);

    public bool IsAccepting(int state) => Distances[state] == 0;

    public bool Accepts(string text) => this == Free || Accepts(LiteralTable.Decode(text));

    public bool Accepts(ReadOnlySpan<int> text)
    {
        int state = IsEmpty ? Dead : 0;
        for (int i = 0; i < text.Length && state != Dead; i++)
        {
            state = Next(state, text[i]);
        }

        return state != Dead && IsAccepting(state);
    }
}
