using System.Runtime.InteropServices;

namespace Formwork.Extraction.Scoring;

/// <summary>
/// Pairs the rows of lists that are too long for the best assignment, in time that grows with their length. A row is
/// compared only with a few that share its rarest values, and the pairs that share most are taken first.
/// </summary>
internal static class LikelyPairs
{
    private const int MaxCandidates = 16;

    public static List<(int Expected, int Given)> Find(Compared[] expected, Compared[] given)
    {
        ulong[][] givenFeatures = Array.ConvertAll(given, row => row.Features());
        Dictionary<ulong, List<int>> holders = [];
        for (int row = 0; row < given.Length; row++)
        {
            foreach (ulong feature in givenFeatures[row].Distinct())
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(holders, feature, out _) ??= []).Add(row);
            }
        }

        List<(int Shared, int Expected, int Given)> candidates = [];
        for (int row = 0; row < expected.Length; row++)
        {
            ulong[] features = expected[row].Features();
            int place = (int)((long)row * given.Length / expected.Length);
            IEnumerable<int> others = features
                .Select(feature => holders.GetValueOrDefault(feature))
                .OfType<List<int>>()
                .OrderBy(rows => rows.Count)
                .SelectMany(rows => Around(place, rows))
                .Distinct()
                .Take(MaxCandidates);
            foreach (int other in others)
            {
                candidates.Add((CountShared(features, givenFeatures[other]), row, other));
            }
        }

        bool[] isExpectedTaken = new bool[expected.Length];
        bool[] isGivenTaken = new bool[given.Length];
        List<(int, int)> pairs = [];
        foreach ((_, int row, int other) in candidates.OrderByDescending(candidate => candidate.Shared))
        {
            if (!isExpectedTaken[row] && !isGivenTaken[other])
            {
                isExpectedTaken[row] = isGivenTaken[other] = true;
                pairs.Add((row, other));
            }
        }

        return pairs;
    }

    /// <summary>
    /// Of many rows that share a value, the likeliest are those at about the same place in their list.
    /// </summary>
    private static List<int> Around(int place, List<int> rows)
    {
        if (rows.Count <= MaxCandidates)
        {
            return rows;
        }

        int found = rows.BinarySearch(place);
        int start = (found < 0 ? ~found : found) - (MaxCandidates / 2);
        return rows.GetRange(Math.Clamp(start, 0, rows.Count - MaxCandidates), MaxCandidates);
    }

    private static int CountShared(ulong[] first, ulong[] second)
    {
        int shared = 0;
        for (int left = 0, right = 0; left < first.Length && right < second.Length;)
        {
            int order = first[left].CompareTo(second[right]);
            shared += order == 0 ? 1 : 0;
            left += order <= 0 ? 1 : 0;
            right += order >= 0 ? 1 : 0;
        }

        return shared;
    }
}
