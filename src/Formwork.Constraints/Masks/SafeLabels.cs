using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>Any text of these labels, up to this length, keeps an automaton alive from some state.</summary>
internal readonly record struct SafeRun(LabelSet Labels, int Length)
{
    public bool Covers(LabelSet below, int height) => height <= Length && below.IsWithin(Labels);
}

/// <summary>
/// Finds what cannot lead a state to a dead end, so that whole subtrees of a trie are taken without a walk. It
/// tries two sets: all that the state allows, which suits unanchored patterns, and what it treats like its
/// commonest letters, which suits a counted run inside a longer pattern.
/// </summary>
internal sealed class SafeLabels
{
    /// <summary>Few subtrees are taller, and they are covered further down.</summary>
    private const int MaxLength = 40;

    /// <summary>
    /// The search stops after this many states, and vouches only for the lengths that it has finished.
    /// </summary>
    private const int MaxStates = 256;

    private readonly List<(int State, int Length)> _reached = [];
    private readonly List<int> _classes = [];
    private int[] _stamps = [];
    private int _stamp;
    private Automaton? _automaton;

    /// <summary>For each class, the labels that it has a share in.</summary>
    private LabelSet[] _shares = [];

    /// <summary>The states that the last search reached, and how soon.</summary>
    public List<(int State, int Length)> Reached => _reached;

    public void Use(Automaton automaton)
    {
        if (automaton == _automaton)
        {
            return;
        }

        _automaton = automaton;
        _stamps = _stamps.Length >= automaton.StateCount ? _stamps : new int[2 * automaton.StateCount];
        Alphabet alphabet = automaton.Alphabet;
        _shares = new LabelSet[alphabet.Count];
        for (int interval = 0; interval < alphabet.Classes.Length; interval++)
        {
            // Unfinished escapes count as rare, and could become any character.
            int first = alphabet.Starts[interval];
            _shares[alphabet.Classes[interval]] |= first is >= 0xD800 and <= 0xDFFF
                ? default
                : LabelSet.Rare | LabelSet.Of(first, alphabet.Starts[interval + 1] - 1);
        }
    }

    /// <summary>Whether a state allows no character outside ASCII.</summary>
    public bool IsAsciiOnly(int state)
    {
        Alphabet alphabet = _automaton!.Alphabet;
        for (int interval = alphabet.Classes.Length - 1; alphabet.Starts[interval + 1] > 128; interval--)
        {
            if (_automaton.Row(state)[alphabet.Classes[interval]] != Automaton.Dead)
            {
                return false;
            }
        }

        return true;
    }

    public SafeRun Find(int state, bool isWide)
    {
        ReadOnlySpan<int> row = _automaton!.Row(state);
        int common = isWide ? Automaton.Dead : CommonestTarget(state);
        LabelSet left = LabelSet.Quote;
        _classes.Clear();
        for (int charClass = 0; charClass < row.Length; charClass++)
        {
            if (row[charClass] != Automaton.Dead && (isWide || row[charClass] == common))
            {
                _classes.Add(charClass);
            }
            else
            {
                left |= _shares[charClass];
            }
        }

        return new(~left, SafeLength(state));
    }

    private int CommonestTarget(int state)
    {
        foreach (char letter in "eE1")
        {
            if (_automaton!.Next(state, letter) is var target and not Automaton.Dead)
            {
                return target;
            }
        }

        return Automaton.Dead;
    }

    private int SafeLength(int start)
    {
        _stamp++;
        _reached.Clear();
        _reached.Add((start, 0));
        _stamps[start] = _stamp;
        for (int i = 0; i < _reached.Count; i++)
        {
            var (state, length) = _reached[i];
            if (length == MaxLength || i == MaxStates)
            {
                return length;
            }

            ReadOnlySpan<int> row = _automaton!.Row(state);
            foreach (int charClass in _classes)
            {
                int next = row[charClass];
                if (next == Automaton.Dead)
                {
                    return length;
                }

                if (_stamps[next] != _stamp)
                {
                    _stamps[next] = _stamp;
                    _reached.Add((next, length + 1));
                }
            }
        }

        return int.MaxValue;
    }
}
