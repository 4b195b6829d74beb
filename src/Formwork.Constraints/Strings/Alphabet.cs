namespace Formwork.Constraints.Strings;

/// <summary>The code points, divided into classes that an automaton cannot tell apart.</summary>
internal sealed class Alphabet
{
    private readonly int[] _asciiClasses = new int[128];

    private Alphabet(int[] starts, int[] classes, int count)
    {
        Starts = starts;
        Classes = classes;
        Count = count;
        Samples = new int[count];
        Sizes = new int[count];
        for (int interval = classes.Length - 1; interval >= 0; interval--)
        {
            Samples[classes[interval]] = starts[interval];
            Sizes[classes[interval]] += starts[interval + 1] - starts[interval];
            for (int character = starts[interval]; character < Math.Min(128, starts[interval + 1]); character++)
            {
                _asciiClasses[character] = classes[interval];
            }
        }
    }

    /// <summary>Where each interval starts, and last <see cref="CharSet.End"/>.</summary>
    public int[] Starts { get; }

    /// <summary>Each interval's class.</summary>
    public int[] Classes { get; }

    public int Count { get; }

    /// <summary>One member of each class.</summary>
    public int[] Samples { get; }

    /// <summary>How many members each class has.</summary>
    public int[] Sizes { get; }

    /// <summary>
    /// The coarsest division that respects the sets. Surrogates, which are no characters, are always one class of their
    /// own.
    /// </summary>
    public static Alphabet For(IEnumerable<CharSet> sets, AutomatonBudget budget)
    {
        HashSet<CharSet> distinct = [CharSet.Surrogates, .. sets];
        HashSet<int> bounds = [0, CharSet.End];
        foreach (CharSet set in distinct)
        {
            bounds.UnionWith(set.Bounds);
        }

        int[] starts = [.. bounds];
        Array.Sort(starts);
        long[] signatures = new long[starts.Length - 1];
        Dictionary<long, long> renamed = [];
        long next = 1;
        foreach (CharSet set in distinct)
        {
            renamed.Clear();
            for (int i = 0; i < set.Bounds.Length; i += 2)
            {
                for (
                    int interval = Array.BinarySearch(starts, set.Bounds[i]);
                    starts[interval] < set.Bounds[i + 1];
                    interval++
                )
                {
                    budget.Spend(1);
                    if (!renamed.TryGetValue(signatures[interval], out long signature))
                    {
                        renamed[signatures[interval]] = signature = next++;
                    }

                    signatures[interval] = signature;
                }
            }
        }

        return FromSignatures(starts, signatures);
    }

    /// <summary>The coarsest division that respects two others.</summary>
    public static Alphabet Refine(Alphabet first, Alphabet second)
    {
        int[] starts = [.. first.Starts.Union(second.Starts)];
        Array.Sort(starts);
        return FromSignatures(
            starts,
            Array.ConvertAll(starts[..^1], start => ((long)first.ClassOf(start) << 32) + second.ClassOf(start))
        );
    }

    public int ClassOf(int character)
    {
        int[] ascii = _asciiClasses;
        return (uint)character < (uint)ascii.Length ? ascii[character] : Classes[IntervalOf(character)];
    }

    public int IntervalOf(int character)
    {
        int index = Starts.AsSpan().BinarySearch(character);
        return index >= 0 ? index : ~index - 1;
    }

    private static Alphabet FromSignatures(int[] starts, long[] signatures)
    {
        for (int interval = Array.BinarySearch(starts, 0xD800); starts[interval] <= 0xDFFF; interval++)
        {
            signatures[interval] = -1;
        }

        Dictionary<long, int> numbers = [];
        int[] classes = Array.ConvertAll(signatures, signature =>
            numbers.TryAdd(signature, numbers.Count) ? numbers.Count - 1 : numbers[signature]
        );
        return new Alphabet(starts, classes, numbers.Count);
    }
}
