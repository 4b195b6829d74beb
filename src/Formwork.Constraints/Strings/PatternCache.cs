using System.Collections.Concurrent;

namespace Formwork.Constraints.Strings;

/// <summary>
/// The automata of the process. Schemas that share a pattern share its automaton, and so the masks that
/// vocabularies keep for it. It is emptied when full, which costs time and changes no result.
/// </summary>
internal static class PatternCache
{
    private static readonly ConcurrentDictionary<(char Kind, string Text), TextRule> Patterns = new();
    private static readonly ConcurrentDictionary<(char Operation, long First, long Second), Automaton> Derived = new();
    private static long _bytes;

    /// <summary>The texts in which a pattern, of ECMA-262 or else of .NET, finds a match.</summary>
    public static TextRule Get(string pattern, bool isDotNet = false)
    {
        var key = (isDotNet ? 'n' : 'e', pattern);
        return Patterns.TryGetValue(key, out TextRule rule) ? rule : Add(key, pattern, isDotNet);
    }

    /// <summary>
    /// The texts that a pattern of the engine's own matches whole. It is written out only when it is new.
    /// </summary>
    public static TextRule GetNamed(string name, Func<string> pattern) =>
        Patterns.TryGetValue(('f', name), out TextRule rule)
            ? rule
            : Add(('f', name), $"^({pattern()})$", isDotNet: false);

    public static Automaton Get((char Operation, long First, long Second) key, Func<Automaton> build)
    {
        if (!Derived.TryGetValue(key, out Automaton? automaton))
        {
            automaton = build();
            Reserve(automaton.Bytes);
            automaton = Derived.GetOrAdd(key, automaton);
        }

        return automaton;
    }

    public static void Clear()
    {
        Interlocked.Exchange(ref _bytes, 0);
        Patterns.Clear();
        Derived.Clear();
    }

    private static TextRule Add((char Kind, string Text) key, string pattern, bool isDotNet)
    {
        TextRule rule = PatternCompiler.Compile(PatternParser.Parse(pattern, isDotNet), countsUnits: isDotNet);
        Reserve(rule.Automaton.Bytes + (2L * key.Text.Length));
        return Patterns.GetOrAdd(key, rule);
    }

    private static void Reserve(long bytes)
    {
        if (Interlocked.Add(ref _bytes, bytes) > Limits.PatternCacheBytes)
        {
            Clear();
            Interlocked.Add(ref _bytes, bytes);
        }
    }
}
