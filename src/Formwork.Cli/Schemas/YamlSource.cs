using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Formwork.Cli.Schemas;

/// <summary>
/// Reads one YAML document from the parser's events, which keep the lines, the digits and the duplicate keys that its
/// object model loses.
/// </summary>
internal sealed partial class YamlSource
{
    // Each merge copies keys, so many merges of a large anchor would take quadratic time.
    private const int MaxMergedKeys = 1_000_000;

    private readonly Parser parser;
    private readonly Dictionary<AnchorName, SourceNode> anchors = [];
    private int mergedKeys;

    private YamlSource(string text) => parser = new Parser(new StringReader(text));

    private enum Position
    {
        Schema,

        /// <summary>The value of <c>type</c>, where a bare null can only mean the type's name.</summary>
        TypeName,

        /// <summary>Within <c>const</c>, <c>enum</c> or the like, where no key is a keyword.</summary>
        Data,
    }

    private long Line => parser.Current?.Start.Line ?? 1;

    /// <exception cref="SourceException">
    /// The text is not one YAML document, or JSON cannot say what it says.
    /// </exception>
    public static SourceNode Read(string text)
    {
        if (FalseSpace().Match(text) is { Success: true } space)
        {
            throw new SourceException(
                text.AsSpan(0, space.Index).Count('\n') + 1,
                "A no-break space stands where YAML needs a plain one, as web pages leave. Type a plain space."
            );
        }

        var source = new YamlSource(text);
        try
        {
            return source.ReadDocument();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            // The parser reports a few faults, such as an unclosed bracket, with no place and no cause.
            (long line, string cause) = error is YamlException located
                ? (located.Start.Line, error.Message)
                : (source.Line, "Check the brackets, quotes and escapes from here on.");

            // It places a tab at the start of an earlier value.
            int tabbed =
                Array.FindIndex(text.Split('\n'), row =>
                    row.TrimStart(' ').StartsWith('\t') && !string.IsNullOrWhiteSpace(row)
                ) + 1;
            throw tabbed > 0 && (tabbed == line || cause.Contains(" tab", StringComparison.Ordinal))
                ? new SourceException(tabbed, "This is not valid YAML. It is indented with a tab. Use spaces.")
                : new SourceException(line, $"This is not valid YAML. {cause}");
        }
    }

    // In an indent, or after a dash or a key, it would quietly become part of a key or a value.
    [GeneratedRegex(@"^ *(-|(- )?[\w$]+:)?\u00A0", RegexOptions.Multiline)]
    private static partial Regex FalseSpace();

    private SourceNode ReadDocument()
    {
        parser.Consume<StreamStart>();
        SourceNode? root = null;
        while (parser.TryConsume<DocumentStart>(out _))
        {
            // A stray --- before or after the schema makes an empty document.
            bool isEmpty =
                parser.Accept<Scalar>(out Scalar? scalar) && scalar is { Value: "", Style: ScalarStyle.Plain };
            if (root is not null && !isEmpty)
            {
                throw new SourceException(Line, "A second YAML document starts here. Keep one schema in a file.");
            }

            SourceNode node = ReadValue(0, Position.Schema);
            root = isEmpty ? root : node;
            parser.Consume<DocumentEnd>();
        }

        return root
            ?? throw new SourceException(1, """The schema is empty. The smallest one is {}, which allows any JSON.""");
    }

    private SourceNode ReadValue(int depth, Position position)
    {
        if (parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
        {
            return anchors.GetValueOrDefault(alias.Value)
                ?? throw new SourceException(
                    alias.Start.Line,
                    $"*{alias.Value} names no anchor that is complete before it. "
                        + "For a schema that contains itself, use $ref."
                );
        }

        NodeEvent start = parser.Consume<NodeEvent>();
        anchors.Remove(start.Anchor);
        YamlScalars.RequireKnownTag(start);
        SourceNode node = start switch
        {
            Scalar { Value: "null" } when position == Position.TypeName => SourceNode.ForText(start.Start.Line, "null"),
            Scalar scalar => YamlScalars.Read(scalar),
            SequenceStart => ReadItems(SourceNode.ForArray(start.Start.Line, depth), depth, position),
            _ => ReadMembers(SourceNode.ForObject(start.Start.Line, depth), depth, position),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor] = node;
        }

        return node;
    }

    private SourceNode ReadItems(SourceNode list, int depth, Position position)
    {
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            list.Add(ReadValue(depth + 1, position));
        }

        return list;
    }

    private SourceNode ReadMembers(SourceNode map, int depth, Position position)
    {
        var members = new List<(SourceMember Member, bool IsMerged)>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            if (!parser.TryConsume<Scalar>(out Scalar? key))
            {
                throw new SourceException(Line, "A key must be plain text, not a list, a mapping or an alias.");
            }

            SourceNode value = ReadValue(
                depth + 1,
                (position, key.Value) switch
                {
                    (Position.Data, _) or (_, "const" or "enum" or "default" or "example" or "examples") =>
                        Position.Data,
                    (_, "type") => Position.TypeName,
                    _ => Position.Schema,
                }
            );
            members.AddRange(
                key is { Value: "<<", Style: ScalarStyle.Plain }
                    ? Merged(value, key.Start.Line).Select(member => (member, true))
                    : [(new SourceMember(key.Value, key.Start.Line, value), false)]
            );
        }

        // Merged keys stand where the merge does, since their order is the answer's. They yield to a mapping's own.
        HashSet<string> taken = [.. members.Where(entry => !entry.IsMerged).Select(entry => entry.Member.Key)];
        foreach ((SourceMember member, bool isMerged) in members)
        {
            if (!isMerged || taken.Add(member.Key))
            {
                map.Add(member);
            }
        }

        return map;
    }

    private IEnumerable<SourceMember> Merged(SourceNode value, long line)
    {
        foreach (SourceNode source in value.IsArray ? value.Items : [value])
        {
            if (!source.IsObject)
            {
                throw new SourceException(line, "<< merges a mapping or a list of mappings, as in <<: *base.");
            }

            if ((mergedKeys += source.Members.Count + 1) > MaxMergedKeys)
            {
                throw new SourceException(
                    line,
                    $"The merges copy more than {MaxMergedKeys:N0} keys. Name shared parts with $ref instead."
                );
            }

            foreach (SourceMember member in source.Members)
            {
                yield return member;
            }
        }
    }
}
