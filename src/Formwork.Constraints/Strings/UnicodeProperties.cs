using System.Collections.Concurrent;
using System.Globalization;

namespace Formwork.Constraints.Strings;

/// <summary>
/// The sets that <c>\p{…}</c> names. .NET knows no scripts, so they come from a table that
/// <c>eng/unicode-properties.mjs</c> writes.
/// </summary>
internal static class UnicodeProperties
{
    private static readonly Lazy<Dictionary<string, string>> Table = new(ReadTable);
    private static readonly ConcurrentDictionary<string, CharSet> Sets = new();

    public static CharSet? Find(string name)
    {
        string key = name.Split('=') switch
        {
            ["General_Category" or "gc", var category] => category,
            ["Script" or "sc", var script] => "sc=" + script,
            ["Script_Extensions" or "scx", var script] => "scx=" + script,
            _ => name,
        };

        // A script whose extensions add nothing has one line for both, and other regex dialects name a script alone.
        string? ranges = Table.Value.GetValueOrDefault(key)
            ?? Table.Value.GetValueOrDefault(
                key.StartsWith("scx=", StringComparison.Ordinal) ? "sc" + key[3..] : "sc=" + key
            );
        return ranges is null ? null : Sets.GetOrAdd(ranges, Decode);
    }

    // Each number is the distance, in hexadecimal, from one bound of the set to the next.
    private static CharSet Decode(string distances)
    {
        int bound = 0;
        return CharSet.FromRanges(
            distances
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(distance =>
                    bound += int.Parse(distance, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture)
                )
                .Chunk(2)
                .Select(pair => (pair[0], pair[1] - 1))
        );
    }

    private static Dictionary<string, string> ReadTable()
    {
        Dictionary<string, string> table = [];
        using var reader = new StreamReader(
            typeof(UnicodeProperties).Assembly.GetManifestResourceStream("UnicodeProperties.txt")!
        );
        while (reader.ReadLine() is string line)
        {
            if (line.Split('\t') is [var names, var distances])
            {
                foreach (string name in names.Split(' '))
                {
                    table[name] = distances;
                }
            }
        }

        return table;
    }
}
