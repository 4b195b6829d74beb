namespace Formwork.Extraction.Scoring;

/// <summary>Pairs the rows of an answer's list with the expected ones, so that the most values are right.</summary>
internal sealed class RowMatcher
{
    /// <summary>
    /// The best assignment compares every value of one list with every row of the other. Where the product of their
    /// values is above this, <see cref="LikelyPairs"/> thins them out first.
    /// </summary>
    private const long MaxExactWork = 4_000_000;

    /// <summary>Each round pairs most of the rows that have anything in common, so few are left after these.</summary>
    private const int MaxRounds = 4;

    private readonly List<(Compared Expected, Compared Given)> _pairs = [];
    private Compared[] _expected;
    private Compared[] _given;

    private RowMatcher(Compared[] expected, Compared[] given) => (_expected, _given) = (expected, given);

    private bool IsSmall => (long)_expected.Sum(row => row.Size) * _given.Sum(row => row.Size) <= MaxExactWork;

    /// <summary>
    /// Every row of both lists, once. Rows that share nothing are paired in their order, and those that one list has
    /// more of are paired with <see cref="Compared.Nothing"/>.
    /// </summary>
    public static List<(Compared Expected, Compared Given)> Match(Compared[] expected, Compared[] given)
    {
        var matcher = new RowMatcher(expected, given);
        matcher.PairEqualRows();

        // Single values that are not equal have nothing in common.
        if (matcher._expected.Concat(matcher._given).Any(row => row.Leaf is null))
        {
            matcher.PairSimilarRows();
        }

        for (int index = 0; index < Math.Max(matcher._expected.Length, matcher._given.Length); index++)
        {
            matcher._pairs.Add(
                (
                    matcher._expected.ElementAtOrDefault(index) ?? Compared.Nothing,
                    matcher._given.ElementAtOrDefault(index) ?? Compared.Nothing
                )
            );
        }

        return matcher._pairs;
    }

    private static int CountRight(Compared expected, Compared given) =>
        expected.Size == 0 || given.Size == 0 ? 0
        : expected.Hash == given.Hash ? expected.Size
        : expected.Rows is not null || given.Rows is not null
            ? Match(expected.AsRows(), given.AsRows()).Sum(pair => CountRight(pair.Expected, pair.Given))
        : expected.Members?.Sum(member => CountRight(member.Value, given.Member(member.Key))) ?? 0;

    private void PairEqualRows()
    {
        var waiting = Enumerable
            .Range(0, _given.Length)
            .GroupBy(index => _given[index].Hash)
            .ToDictionary(equals => equals.Key, equals => new Queue<int>(equals));
        List<(int, int)> pairs = [];
        for (int index = 0; index < _expected.Length; index++)
        {
            if (waiting.TryGetValue(_expected[index].Hash, out Queue<int>? equals) && equals.TryDequeue(out int equal))
            {
                pairs.Add((index, equal));
            }
        }

        Take(pairs);
    }

    private void PairSimilarRows()
    {
        for (int round = 0; !IsSmall; round++)
        {
            if (round == MaxRounds || LikelyPairs.Find(_expected, _given) is not [_, ..] likely)
            {
                return;
            }

            Take(likely);
        }

        int[][] right = Array.ConvertAll(_expected, row => Array.ConvertAll(_given, other => CountRight(row, other)));
        Take(
            Assignment
                .Best(_expected.Length, _given.Length, (row, column) => right[row][column])
                .Where(pair => right[pair.Row][pair.Column] > 0)
        );
    }

    private void Take(IEnumerable<(int Expected, int Given)> pairs)
    {
        bool[] isExpectedTaken = new bool[_expected.Length];
        bool[] isGivenTaken = new bool[_given.Length];
        foreach ((int expected, int given) in pairs)
        {
            _pairs.Add((_expected[expected], _given[given]));
            isExpectedTaken[expected] = isGivenTaken[given] = true;
        }

        _expected = [.. _expected.Where((_, index) => !isExpectedTaken[index])];
        _given = [.. _given.Where((_, index) => !isGivenTaken[index])];
    }
}
