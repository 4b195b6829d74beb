namespace Formwork.Constraints.Schemas;

/// <summary>Guesses which name was meant.</summary>
internal static class Spelling
{
    private const int LongestName = 40;

    /// <summary>A sentence that offers the nearest name, if one is near enough; else nothing.</summary>
    public static string Suggest(string written, IEnumerable<string> names)
    {
        if (written.Length is 0 or > LongestName)
        {
            return "";
        }

        var (distance, name) = names
            .Select(name => (Distance(written, name), name))
            .MinBy(candidate => candidate.Item1);
        return distance <= (written.Length + 1) / 3 ? $" Did you mean '{name}'?" : "";
    }

    /// <summary>
    /// The fewest insertions, deletions, changes and swaps that turn one text into another, ignoring case.
    /// </summary>
    private static int Distance(string first, string second)
    {
        (first, second) = (first.ToUpperInvariant(), second.ToUpperInvariant());
        int[] before = [];
        int[] previous = [.. Enumerable.Range(0, second.Length + 1)];
        for (int i = 1; i <= first.Length; i++)
        {
            int[] row = new int[second.Length + 1];
            row[0] = i;
            for (int j = 1; j <= second.Length; j++)
            {
                row[j] = Math.Min(
                    Math.Min(row[j - 1], previous[j]) + 1,
                    previous[j - 1] + (first[i - 1] == second[j - 1] ? 0 : 1)
                );
                if (i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1])
                {
                    row[j] = Math.Min(row[j], before[j - 2] + 1);
                }
            }

            (before, previous) = (previous, row);
        }

        return previous[^1];
    }
}
