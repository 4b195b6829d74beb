using System.Collections.Concurrent;

namespace Formwork.Constraints.Strings;

/// <summary>
/// The automata of the process. Schemas that share a pattern share its automaton, and so the masks that
/// vocabularies keep for it. It is emptied when full, which costs time and changes no result.
/// </summary>
internal static class PatternCache
{
    private static readonly ConcurrentDictionary<string, TextRule> Patterns = new();
    private static readonly ConcurrentDictionary<(char Operation, long First, long Second), Automaton> Derived = new();
    private static long _bytes;

    /// <summary>The texts in which an ECMA-262 pattern finds a match.</summary>
    public static TextRule Get(string pattern)
    {
        if (!Patterns.TryGetValue(pattern, out TextRule rule))
        {
            rule = PatternCompiler.Compile(PatternParser.Parse(pattern));
            Reserve(rule.Automaton.Bytes + (2L * pattern.Length));
            rule = Patterns.GetOrAdd(pattern, rule);
        }

        return rule;
    }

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

    private static void Reserve(long bytes)
    {
        if (Interlocked.Add(ref _bytes, bytes) > Limits.PatternCacheBytes)
        {
            Clear();
            Interlocked.Add(ref _bytes, bytes);
        }
    }
}
