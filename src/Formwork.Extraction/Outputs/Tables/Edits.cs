using System.Globalization;

namespace Formwork.Extraction.Outputs.Tables;

/// <summary>Tells whether somebody has changed a row in a database since Formwork wrote it.</summary>
internal static class Edits
{
    /// <summary>
    /// The rows of a table whose key has a value, in the order in which they were written. Each has its values as text,
    /// by their columns' names, but not the nulls.
    /// </summary>
    public delegate List<Dictionary<string, string>> Finder(Table table, string key, long value);

    /// <summary>
    /// Whether a record differs from what was written. One that was deleted has nothing left to lose.
    /// </summary>
    /// <param name="written">As Formwork wrote it.</param>
    /// <param name="rowId">Its key.</param>
    /// <param name="find">Reads the database.</param>
    /// <param name="defaultOf">The default of a column that the user has added, as SQL.</param>
    public static bool AreIn(Entry written, long rowId, Finder find, Func<Table, string, string?> defaultOf)
    {
        bool Differs(Entry entry, Dictionary<string, string> found)
        {
            long own = long.Parse(found["row_id"], CultureInfo.InvariantCulture);
            HashSet<string> known = [.. entry.Table.Keys, .. entry.Table.Columns.Select(column => column.Name)];
            return entry
                    .Table.Columns.Zip(entry.Values)
                    .Any(pair => !AreSame(pair.Second, found.GetValueOrDefault(pair.First.Name)))
                || found.Any(added =>
                    !known.Contains(added.Key) && !IsDefault(added.Value, defaultOf(entry.Table, added.Key))
                )
                || entry
                    .Table.Children.Where(table => table.HasRowId)
                    .Any(table =>
                    {
                        List<Entry> items = entry.Children.FindAll(child => child.Table == table);
                        List<Dictionary<string, string>> rows = find(table, "parent_id", own);

                        return items.Count != rows.Count
                            || items.Zip(rows).Any(pair => Differs(pair.First, pair.Second));
                    });
        }

        return find(written.Table, "row_id", rowId) is [var record] && Differs(written, record);
    }

    private static bool IsDefault(string value, string? sql) =>
        sql?.Split("::")[0].Trim('\'', '"', '(', ')') is { } plain
        && (plain == value || (bool.TryParse(plain, out bool truth) && AreSame(truth, value)));

    private static bool AreSame(object? written, string? found) =>
        written switch
        {
            bool truth => found == (truth ? "1" : "0") || found == Numeral.TextOf(truth),
            string text => text == found || text.Replace('\0', '\uFFFD') == found,
            _ when Numeral.TextOf(written) == found => true,
            _ => double.TryParse(found, CultureInfo.InvariantCulture, out double number)
                && (found.AsSpan().ContainsAny(".eE") || written is Numeral { Double: not null })
                && double.TryParse(Numeral.TextOf(written), CultureInfo.InvariantCulture, out double own)
                && own == number,
        };
}
