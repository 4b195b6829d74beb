using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>Node's <c>RegExp</c>, for schemas of a string with a pattern and lengths.</summary>
internal sealed class PatternOracle(NodeOracle node) : IOracle
{
    public Verdict[] Judge(string schema, IReadOnlyList<PlainJson> texts)
    {
        JsonElement root = JsonElement.Parse(schema);
        string pattern = root.GetProperty("pattern").GetString()!;
        int shortest = root.TryGetProperty("minLength", out JsonElement bound) ? bound.GetInt32() : 0;
        int longest = root.TryGetProperty("maxLength", out bound) ? bound.GetInt32() : int.MaxValue;
        string[] strings = [.. texts.Select(text => text.Strings.Single())];
        return
        [
            .. node.Match(pattern, strings)
                .Zip(strings, (verdict, text) =>
                {
                    Rune[] runes = [.. text.EnumerateRunes()];

                    // Node and .NET may know different versions of Unicode.
                    bool unsettled =
                        pattern.Contains(@"\p", StringComparison.OrdinalIgnoreCase)
                        && runes.Any(rune =>
                            rune.Value == 0x295 || Rune.GetUnicodeCategory(rune) == UnicodeCategory.OtherNotAssigned
                        );
                    return verdict.Valid is null || unsettled ? default
                        : runes.Length < shortest || runes.Length > longest ? new Verdict(false, "wrong length")
                        : verdict;
                }),
        ];
    }
}
