namespace Formwork.Extraction.Scoring;

/// <summary>The Hungarian method, by shortest augmenting paths. Its time is rows squared times columns.</summary>
internal static class Assignment
{
    /// <summary>The pairs with the greatest sum of weights, in which no row or column comes twice.</summary>
    public static IEnumerable<(int Row, int Column)> Best(int rows, int columns, Func<int, int, int> weight)
    {
        if (rows > columns)
        {
            return Best(columns, rows, (column, row) => weight(row, column)).Select(pair => (pair.Column, pair.Row));
        }

        int[] owners = [.. Enumerable.Repeat(-1, columns)];
        long[] rowPrices = new long[rows];
        long[] columnPrices = new long[columns];
        for (int row = 0; row < rows; row++)
        {
            Place(row, owners, rowPrices, columnPrices, weight);
        }

        return owners.Select((row, column) => (row, column)).Where(pair => pair.row >= 0);
    }

    /// <summary>Gives a row a column, and moves other rows along the cheapest path to a free one.</summary>
    private static void Place(
        int placed,
        int[] owners,
        long[] rowPrices,
        long[] columnPrices,
        Func<int, int, int> weight
    )
    {
        long[] distances = [.. Enumerable.Repeat(long.MaxValue, owners.Length)];
        int[] cameFrom = new int[owners.Length];
        bool[] isReached = new bool[owners.Length];
        int last = -1;
        long distance = 0;
        for (int row = placed; row >= 0; row = owners[last])
        {
            int nearest = -1;
            for (int column = 0; column < owners.Length; column++)
            {
                if (isReached[column])
                {
                    continue;
                }

                long through = distance - weight(row, column) - rowPrices[row] - columnPrices[column];
                if (through < distances[column])
                {
                    (distances[column], cameFrom[column]) = (through, last);
                }

                // Among equals a free column ends the search at once.
                if (
                    nearest < 0
                    || distances[column] < distances[nearest]
                    || (distances[column] == distances[nearest] && owners[nearest] >= 0 && owners[column] < 0)
                )
                {
                    nearest = column;
                }
            }

            (last, distance, isReached[nearest]) = (nearest, distances[nearest], true);
        }

        rowPrices[placed] += distance;
        for (int column = 0; column < owners.Length; column++)
        {
            if (isReached[column] && column != last)
            {
                rowPrices[owners[column]] += distance - distances[column];
                columnPrices[column] -= distance - distances[column];
            }
        }

        for (; last >= 0; last = cameFrom[last])
        {
            owners[last] = cameFrom[last] < 0 ? placed : owners[cameFrom[last]];
        }
    }
}
