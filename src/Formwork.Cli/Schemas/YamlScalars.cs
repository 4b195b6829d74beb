using System.Globalization;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Formwork.Cli.Schemas;

/// <summary>Types scalars by YAML 1.2's core schema, in which NO, on, 12:30 and 2024-01-31 are all text.</summary>
internal static partial class YamlScalars
{
    private const string StandardTag = "tag:yaml.org,2002:";

    public static void RequireKnownTag(NodeEvent node)
    {
        if (TagOf(node) is not (null or "!" or "str" or "int" or "float" or "bool" or "null" or "map" or "seq"))
        {
            throw new SourceException(
                node.Start.Line,
                $"JSON has nothing like the tag {node.Tag}. Remove it, or put the value in quotes."
            );
        }
    }

    public static SourceNode Read(Scalar scalar)
    {
        long line = scalar.Start.Line;
        string? tag = TagOf(scalar);
        bool isText = tag is "str" or "!" || (tag is null && scalar.Style != ScalarStyle.Plain);
        string? literal = isText
            ? null
            : scalar.Value switch
            {
                "" or "~" or "null" or "Null" or "NULL" => "null",
                "true" or "True" or "TRUE" => "true",
                "false" or "False" or "FALSE" => "false",
                _ => Number(scalar.Value, line),
            };
        return literal is not null ? SourceNode.ForLiteral(line, literal)
            : isText || tag is null ? SourceNode.ForText(line, scalar.Value)
            : throw new SourceException(line, $"'{scalar.Value}' is not what its tag !!{tag} says. Remove the tag.");
    }

    private static string? TagOf(NodeEvent node) =>
        node.Tag.IsEmpty ? null : node.Tag.Value.Replace(StandardTag, "", StringComparison.Ordinal);

    // Rewritten as text and never parsed, so that no digit is lost.
    private static string? Number(string text, long line)
    {
        if (Decimal().Match(text) is { Success: true, Groups: var parts })
        {
            string whole = parts["whole"].Value;
            string fraction = parts["fraction"].Value;
            return whole is ['0', _, ..]
                ? throw new SourceException(
                    line,
                    $"YAML's versions disagree on what {text} is. "
                        + "Put it in quotes for a text, or drop the leading zeros for a number."
                )
                : parts["minus"].Value
                    + (whole.Length == 0 ? "0" : whole)
                    + (fraction.Length == 0 ? "" : "." + fraction)
                    + parts["exponent"].Value;
        }

        if (!Special().IsMatch(text))
        {
            return null;
        }

        try
        {
            if (text[0] == '0')
            {
                return Convert.ToUInt64(text[2..], text[1] == 'x' ? 16 : 8).ToString(CultureInfo.InvariantCulture);
            }
        }
        catch (OverflowException)
        {
            throw new SourceException(
                line,
                $"{text} has more than 64 bits. Write it in decimal, or put it in quotes for a text."
            );
        }

        throw new SourceException(
            line,
            $"JSON has no number {text}. Leave the keyword out, or put the value in quotes for a text."
        );
    }

    [GeneratedRegex(
        @"^(\+|(?<minus>-))?(?=\.?[0-9])(?<whole>[0-9]*)(\.(?<fraction>[0-9]*))?(?<exponent>[eE][-+]?[0-9]+)?\z"
    )]
    private static partial Regex Decimal();

    [GeneratedRegex(@"^(0x[0-9a-fA-F]+|0o[0-7]+|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))\z")]
    private static partial Regex Special();
}
