using System.Runtime.InteropServices;

namespace Formwork.Constraints.Strings;

/// <summary>Automata made from other automata, from lengths and from lists of texts.</summary>
internal static class Automata
{
    public static Automaton Intersect(Automaton first, Automaton second)
    {
        if (first == second || second == Automaton.Free || first.IsEmpty)
        {
            return first;
        }

        return first == Automaton.Free || second.IsEmpty
            ? second
            : PatternCache.Get(('&', first.Id, second.Id), () => Product(first, second));
    }

    public static Automaton Union(Automaton first, Automaton second) =>
        Complement(Intersect(Complement(first), Complement(second)));

    public static Automaton Complement(Automaton automaton) =>
        automaton.IsEmpty
            ? Automaton.Free
            : PatternCache.Get(('!', automaton.Id, 0), () =>
                new AutomatonBuilder(automaton.Alphabet, new AutomatonBudget()).Explore(
                    start: 0,
                    dead: long.MinValue,
                    accepts: state => state == Automaton.Dead || !automaton.IsAccepting((int)state),
                    next: (state, charClass) => state == Automaton.Dead ? state : automaton.Row((int)state)[charClass]
                )
            );

    public static Automaton OfLength(int min, int max) => PatternCache.Get(('#', min, max), () => new AutomatonBuilder(
                Automaton.Free.Alphabet,
                new AutomatonBudget()
            ).Explore(
                start: 0,
                dead: -1,
                accepts: length => length >= min,
                next: (length, _) =>
                    max == Automaton.Countless ? Math.Min(length + 1, min)
                    : length < max ? length + 1
                    : -1
            ));

    public static Automaton OfTexts(LiteralTable texts)
    {
        var budget = new AutomatonBudget();
        var alphabet = Alphabet.For(texts.Texts.SelectMany(text => text).Distinct().Select(CharSet.Of), budget);

        // A state is a prefix, kept as its length and the range of texts that have it.
        List<(int First, int End, int Length)> prefixes = [(0, texts.Count, 0)];
        return new AutomatonBuilder(alphabet, budget).Explore(
            start: 0,
            dead: -1,
            accepts: state => texts.Texts[prefixes[(int)state].First].Length == prefixes[(int)state].Length,
            next: (state, charClass) =>
            {
                var (first, end, length) = prefixes[(int)state];
                texts.Narrow(ref first, ref end, length, alphabet.Samples[charClass]);
                if (first == end)
                {
                    return -1;
                }

                prefixes.Add((first, end, length + 1));
                return prefixes.Count - 1;
            }
        );
    }

    /// <summary>Every text of an automaton that has only a few.</summary>
    public static IEnumerable<string> Texts(Automaton automaton)
    {
        Alphabet alphabet = automaton.Alphabet;
        List<int> path = [];
        Stack<(int State, int Length, int Character)> pending = new(automaton.IsEmpty ? [] : [(0, 0, 0)]);
        while (pending.TryPop(out var step))
        {
            CollectionsMarshal.SetCount(path, step.Length + 1);
            path[step.Length] = step.Character;
            if (automaton.IsAccepting(step.State))
            {
                yield return string.Concat(path.Skip(1).Select(char.ConvertFromUtf32));
            }

            for (int interval = alphabet.Classes.Length - 1; interval >= 0; interval--)
            {
                int next = automaton.Row(step.State)[alphabet.Classes[interval]];
                for (
                    int character = alphabet.Starts[interval + 1] - 1;
                    next != Automaton.Dead && character >= alphabet.Starts[interval];
                    character--
                )
                {
                    pending.Push((next, step.Length + 1, character));
                }
            }
        }
    }

    private static Automaton Product(Automaton first, Automaton second)
    {
        var alphabet = Alphabet.Refine(first.Alphabet, second.Alphabet);
        int[] firstClasses = Array.ConvertAll(alphabet.Samples, first.Alphabet.ClassOf);
        int[] secondClasses = Array.ConvertAll(alphabet.Samples, second.Alphabet.ClassOf);
        long width = second.StateCount;
        return new AutomatonBuilder(alphabet, new AutomatonBudget()).Explore(
            start: 0,
            dead: -1,
            accepts: pair => first.IsAccepting((int)(pair / width)) && second.IsAccepting((int)(pair % width)),
            next: (pair, charClass) =>
            {
                int left = first.Row((int)(pair / width))[firstClasses[charClass]];
                int right = second.Row((int)(pair % width))[secondClasses[charClass]];
                return left == Automaton.Dead || right == Automaton.Dead ? -1 : (left * width) + right;
            }
        );
    }
}
