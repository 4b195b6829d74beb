using System.Text;

namespace Formwork.Constraints.Strings;

/// <summary>Adds to a set the other cases of its letters.</summary>
internal static class CaseFolding
{
    /// <summary>No letter above this has a case.</summary>
    private const int End = 0x1F000;

    /// <summary>For each letter, all of its cases.</summary>
    private static readonly Lazy<Dictionary<int, int[]>> Cases = new(FindCases);

    /// <summary>About how much work a set of several letters takes.</summary>
    public static int Weight => Cases.Value.Count;

    public static CharSet Fold(CharSet set)
    {
        IEnumerable<int> letters = set.IsSingle
            ? Cases.Value.GetValueOrDefault(set.Bounds[0], [])
            : Cases.Value.Where(entry => set.Contains(entry.Key)).SelectMany(entry => entry.Value);
        return CharSet.FromRanges(set.Ranges().Concat(letters.Select(letter => (letter, letter))));
    }

    // Dialects differ on the few signs that fold into ASCII, such as the Kelvin sign, so those stay apart.
    private static Dictionary<int, int[]> FindCases() =>
        Enumerable
            .Range(0, End)
            .Where(character => Rune.IsValid(character) && Folded(character) != character)
            .Where(character => (character < 128) == (Folded(character) < 128))
            .GroupBy(Folded, (folded, others) => (int[])[folded, .. others])
            .SelectMany(cases => cases.Select(letter => KeyValuePair.Create(letter, cases)))
            .DistinctBy(entry => entry.Key)
            .ToDictionary();

    private static int Folded(int character) => Rune.ToLowerInvariant(Rune.ToUpperInvariant(new Rune(character))).Value;
}
