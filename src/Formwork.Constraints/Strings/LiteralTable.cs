using System.Text;

namespace Formwork.Constraints.Strings;

/// <summary>
/// Distinct texts, as code points, in order. Those that share a prefix are a range, so the table serves as a trie.
/// </summary>
internal sealed class LiteralTable
{
    /// <summary>So few are sorted by hand sooner than the general sort is set up.</summary>
    private const int TextsWorthInserting = 16;

    /// <summary>Takes the array, and sorts it together with <paramref name="companions"/>.</summary>
    public LiteralTable(int[][] texts, int[]? companions = null)
    {
        Texts = texts;
        Shared = new int[texts.Length];
        foreach (int[] text in texts)
        {
            ShortestLength = Math.Min(ShortestLength, text.Length);
            LastCharacters |= text.Length == 0 ? default : CharSummary.Of(text[^1]);
        }
        Sort(texts, companions);

        for (int i = 1; i < texts.Length; i++)
        {
            Shared[i] = texts[i].AsSpan().CommonPrefixLength(texts[i - 1]);
        }
    }

    public int[][] Texts { get; }

    /// <summary>How many leading characters each text shares with the one before.</summary>
    public int[] Shared { get; }

    public CharSummary LastCharacters { get; }

    public int ShortestLength { get; } = int.MaxValue;

    public int Count => Texts.Length;

    /// <summary>A text's code points. A lone surrogate stays as it is.</summary>
    public static int[] Decode(string text)
    {
        int[] characters = new int[text.Length];
        int count = 0;
        for (int i = 0; i < text.Length; i++)
        {
            characters[count++] =
                char.IsHighSurrogate(text[i]) && char.IsSurrogatePair(text, i)
                    ? char.ConvertToUtf32(text[i], text[++i])
                    : text[i];
        }

        return count == characters.Length ? characters : characters[..count];
    }

    /// <summary>Whether a text is valid Unicode, without which no answer can hold it.</summary>
    public static bool IsWritable(string text) =>
        !text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') || Array.TrueForAll(Decode(text), Rune.IsValid);

    public static LiteralTable Of(string[] distinctTexts) => new(Array.ConvertAll(distinctTexts, Decode));

    /// <summary>
    /// Of a range that shares <paramref name="depth"/> characters, the first text whose next one is not below a
    /// character.
    /// </summary>
    public int LowerBound(int first, int end, int depth, int character)
    {
        int[][] texts = Texts;
        while (first < end)
        {
            int middle = (first + end) >> 1;
            int[] text = texts[middle];
            if ((uint)depth >= (uint)text.Length || text[depth] < character)
            {
                first = middle + 1;
            }
            else
            {
                end = middle;
            }
        }

        return first;
    }

    /// <summary>Keeps the texts of a range that go on with a character.</summary>
    public void Narrow(ref int first, ref int end, int depth, int character)
    {
        first = LowerBound(first, end, depth, character);
        end = LowerBound(first, end, depth, character + 1);
    }

    /// <summary>The last text before <paramref name="end"/> whose first characters are those of a given one.</summary>
    public int LastWithPrefix(int index, int end, int length)
    {
        ReadOnlySpan<int> prefix = Texts[index].AsSpan(0, length);
        for (int stride = 1; index + 1 < end && Shared[index + 1] >= length;)
        {
            bool leaps = stride > 1 && index + stride < end && Texts[index + stride].AsSpan().StartsWith(prefix);
            (index, stride) = leaps ? (index + stride, 2 * stride) : (index + 1, 2);
        }

        return index;
    }

    private static void Sort(int[][] texts, int[]? companions)
    {
        if (texts.Length > TextsWorthInserting)
        {
            SortMany(texts, companions);
            return;
        }

        for (int next = 1; next < texts.Length; next++)
        {
            for (int i = next; i > 0 && TextOrder.Instance.Compare(texts[i - 1], texts[i]) > 0; i--)
            {
                (texts[i - 1], texts[i]) = (texts[i], texts[i - 1]);
                if (companions is not null)
                {
                    (companions[i - 1], companions[i]) = (companions[i], companions[i - 1]);
                }
            }
        }
    }

    /// <summary>
    /// Sorts by a number that holds each text's start, and then only the ties by their texts. Comparing texts all along
    /// would miss the CPU's caches at every step, once they are many.
    /// </summary>
    private static void SortMany(int[][] texts, int[]? companions)
    {
        ulong[] starts = Array.ConvertAll(texts, StartOf);
        int[] places = [.. Enumerable.Range(0, texts.Length)];
        Array.Sort(starts, places);
        int[][] unsorted = [.. texts];
        for (int i = 0; i < texts.Length; i++)
        {
            texts[i] = unsorted[places[i]];
        }

        for (int first = 0, end = 0; first < texts.Length; first = end)
        {
            while (end < texts.Length && starts[end] == starts[first])
            {
                end++;
            }

            if (end - first > 1)
            {
                Array.Sort(texts, places, first, end - first, TextOrder.Instance);
            }
        }

        if (companions is not null)
        {
            Array.ConvertAll(places, place => companions[place]).CopyTo(companions, 0);
        }
    }

    /// <summary>A byte for each of the first characters, up to one that is too large, so that order is kept.</summary>
    private static ulong StartOf(int[] text)
    {
        ulong start = 0;
        for (int i = 0; i < Math.Min(text.Length, sizeof(ulong)) && (i == 0 || text[i - 1] < byte.MaxValue); i++)
        {
            start |= (ulong)Math.Min(text[i], byte.MaxValue) << (8 * (sizeof(ulong) - 1 - i));
        }

        return start;
    }

    private sealed class TextOrder : IComparer<int[]>
    {
        public static TextOrder Instance { get; } = new();

        public int Compare(int[]? x, int[]? y)
        {
            for (int i = 0; i < x!.Length && i < y!.Length; i++)
            {
                if (x[i] != y[i])
                {
                    return x[i] - y[i];
                }
            }

            return x.Length - y!.Length;
        }
    }
}
