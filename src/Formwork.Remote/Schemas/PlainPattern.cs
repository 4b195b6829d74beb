using System.Text;
using System.Text.RegularExpressions;

namespace Formwork.Remote.Schemas;

/// <summary>
/// Writes a pattern again for engines that match it against a string's JSON spelling, from end to end, and know no
/// shorthand classes. Its wildcards leave out quotes and backslashes, with which the model could break out of the
/// string.
/// </summary>
internal static partial class PlainPattern
{
    private const string Excluded = @"\x22\x5C\x00-\x1F";
    private const string Any = $"[^{Excluded}]";

    /// <summary>Null where that cannot be done, as for a look-ahead or an anchor within a group.</summary>
    public static string? From(string pattern)
    {
        List<List<string>> branches =
        [
            [],
        ];
        int depth = 0;
        foreach (string atom in Atoms().Matches(Exclusions().Replace(pattern, "^")).Select(match => match.Value))
        {
            depth +=
                atom[0] == '(' ? 1
                : atom == ")" ? -1
                : 0;
            if (atom == "|" && depth == 0)
            {
                branches.Add([]);
            }
            else
            {
                branches[^1].Add(atom);
            }
        }

        string?[] written = [.. branches.Select(WriteBranch)];
        return written.Contains(null) ? null
            : written is [string only] ? $"^{only}$"
            : $"^({string.Join('|', written)})$";
    }

    private static string? WriteBranch(List<string> atoms)
    {
        (bool starts, bool ends) = (atoms is ["^", ..], atoms is [.., "$"]);
        string?[] inner = [.. atoms.Take((starts ? 1 : 0)..^(ends ? 1 : 0)).Select(WriteAtom)];
        return inner.Contains(null)
            ? null
            : $"{(starts ? "" : $"{Any}*")}{string.Concat(inner)}{(ends ? "" : $"{Any}*")}";
    }

    private static string? WriteAtom(string atom) =>
        atom switch
        {
            "^" or "$" or "\"" or @"\\" or ['(', '?'] => null,
            "." => Any,
            "(?:" => "(",
            ['[', _, ..] => WriteClass(atom[1..^1]),
            ['\\', 'd' or 'w' or 's'] => $"[{Shorthand(atom[1])}]",
            ['\\', 'D' or 'W' or 'S'] => $"[^{Shorthand(char.ToLowerInvariant(atom[1]))}{Excluded}]",
            ['\\', char escaped] => "^$.[]()|{}*+?".Contains(escaped) ? atom
            : char.IsAsciiLetterOrDigit(escaped) || escaped == '"' ? null
            : $"{escaped}",
            [_, .., '?'] => atom[..^1],
            _ => char.IsControl(atom[0]) ? null : atom,
        };

    private static string? WriteClass(string members)
    {
        bool isNegated = members is ['^', ..];
        var plain = new StringBuilder(isNegated ? $"[^{Excluded}" : "[");
        int start = plain.Length;
        for (int index = isNegated ? 1 : 0; index < members.Length; index++)
        {
            string? member =
                members[index] != '\\'
                    ? $"{members[index]}"
                    : members[++index] switch
                    {
                        ('d' or 'w' or 's') and char name => Shorthand(name),
                        ('n' or 'r' or 't' or '\\' or '"') and char name => isNegated ? $"\\{name}" : null,
                        char other => char.IsAsciiLetterOrDigit(other) || !char.IsAscii(other)
                            ? null
                            : $"\\x{(int)other:X2}",
                    };
            if (member is null || (member == "\"" && !isNegated))
            {
                return null;
            }

            plain.Append(member == "-" && plain.Length == start ? @"\x2D" : member);
        }

        return plain.Length == 1 ? null : plain.Append(']').ToString();
    }

    private static string Shorthand(char name) =>
        name switch
        {
            'd' => "0-9",
            'w' => "A-Za-z0-9_",
            _ => " ",
        };

    /// <summary>Plain negative look-aheads at the start. Without them a pattern only allows more.</summary>
    [GeneratedRegex(@"^\^(?:\(\?!(?:\\.|\[[^\]\\]*\]|[^()\[\\])*\))+")]
    private static partial Regex Exclusions();

    [GeneratedRegex(@"\[(?:\\.|[^\]\\])*\]|\\.|\(\?:?|(?:[*+?]|\{\d+,?\d*\})\??|.", RegexOptions.Singleline)]
    private static partial Regex Atoms();
}
