using System.Text;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Extraction.Topics;

/// <summary>
/// A schema as topics, and the schemas that ask for some of them. Any number of threads may share one.
/// </summary>
internal sealed class Outline
{
    /// <summary>Hosted models fill a schema of so many values well, and often fail at some hundreds.</summary>
    private const int MaxWhole = 80;

    /// <summary>The values in each group of a wider one.</summary>
    private const int MaxGroup = 40;

    private readonly Subschema _root;
    private readonly JsonFormat _format;
    private readonly List<Topic> _topics = [];

    /// <param name="root">A schema that is <see cref="PlainSchemas.IsFinite"/>.</param>
    /// <param name="format">The format that it is a part of.</param>
    public Outline(Subschema root, JsonFormat format)
    {
        (_root, _format) = (root, format);
        Add([], root, isRequired: true);
    }

    /// <summary>In the order of an answer. A schema that cannot be divided is one topic, with an empty path.</summary>
    public IReadOnlyList<Topic> Topics => _topics;

    /// <summary>Null for a schema that can only be asked as it stands.</summary>
    public static Outline? Of(JsonFormat format) =>
        ResolvedSchema.Read(format).Root is var root && PlainSchemas.IsFinite(root) ? new Outline(root, format) : null;

    /// <summary>Neighbouring topics together, as many as a model fills well in one answer.</summary>
    public static List<Topic[]> Group(IReadOnlyList<Topic> topics) =>
        topics.Sum(topic => topic.Width) <= MaxWhole
            ?
            [
                [.. topics],
            ]
            : Group(topics, MaxGroup);

    public static List<Topic[]> Group(IEnumerable<Topic> topics, int width)
    {
        List<Topic[]> groups = [];
        foreach (Topic topic in topics)
        {
            if (groups is [.., var last] && last.Sum(other => other.Width) + topic.Width <= width)
            {
                groups[^1] = [.. last, topic];
            }
            else
            {
                groups.Add([topic]);
            }
        }

        return groups;
    }

    /// <summary>The schema with only some of its topics, each at its own place.</summary>
    /// <param name="topics">The topics.</param>
    /// <param name="asksForAll">
    /// Whether an optional one must be answered too, if only with null. A small model would stop after the first.
    /// </param>
    public JsonFormat FormatOf(IReadOnlyCollection<Topic> topics, bool asksForAll = false)
    {
        if (_root.Pointer.Length == 0 && topics.Count == _topics.Count && !(asksForAll && HasOptional(topics)))
        {
            return _format;
        }

        return Standalone(Write(_root, topics, depth: 0, asksForAll));
    }

    /// <summary>The schema of an object with one member, which lists values of one topic.</summary>
    public JsonFormat ListOf(Topic topic, string name) =>
        Standalone(
            $$"""
            {"type":"object","required":[{{JsonText.Quote(name)}}],"properties":{ {{JsonText.Quote(name)}}:
             {"type":"array","items":{{InlineWriter.Write(topic.Schema, addsNull: false)}} } } }
            """
        );

    /// <summary>The paths of the objects that an answer must have, even if none of their topics has a value.</summary>
    public IEnumerable<string[]> RequiredObjects => FindRequired([], _root);

    private static bool HasOptional(IEnumerable<Topic> topics) => topics.Any(topic => !topic.IsRequired);

    private static IEnumerable<string[]> FindRequired(string[] path, Subschema schema) =>
        PlainSchemas.AsObject(schema) is { } plain
            ? plain.Required.SelectMany(name => FindRequired([.. path, name], plain.Property(name)!)).Prepend(path)
            : [];

    private static string Write(Subschema schema, IReadOnlyCollection<Topic> topics, int depth, bool asksForAll)
    {
        if (topics.First() is var only && only.Path.Length == depth)
        {
            bool addsNull = asksForAll && !only.IsRequired && !only.Value.HasType("null");
            return InlineWriter.Write(schema, addsNull);
        }

        Subschema plain = PlainSchemas.AsObject(schema)!;
        IGrouping<string, Topic>[] members = [.. topics.GroupBy(topic => topic.Path[depth])];
        var text = new StringBuilder("{\"type\":\"object\",");
        if ((schema["description"].Text() ?? plain["description"].Text()) is { } description)
        {
            text.Append("\"description\":").Append(JsonText.Quote(description)).Append(',');
        }

        string Names(IEnumerable<string> names) => $"[{string.Join(',', names.Select(JsonText.Quote))}]";
        IEnumerable<string> keys = members.Select(member => member.Key);
        return text.Append("\"properties\":{")
            .AppendJoin(
                ',',
                members.Select(member =>
                    $"{JsonText.Quote(member.Key)}:"
                    + Write(plain.Property(member.Key)!, [.. member], depth + 1, asksForAll)
                )
            )
            .Append("},\"required\":")
            .Append(Names(keys.Where(key => asksForAll || plain.Required.Contains(key))))
            .Append(plain.Has("propertyOrdering") ? $",\"propertyOrdering\":{Names(keys)}" : "")
            .Append(",\"additionalProperties\":false}")
            .ToString();
    }

    /// <summary>An older draft reads some keywords in its own way, so a part names the draft of the whole.</summary>
    private JsonFormat Standalone(string schema) =>
        _format with
        {
            Schema =
                JsonText.Parse(_format.Schema).Member("$schema").Text() is { } draft && schema is ['{', not '}', ..]
                    ? $"{{\"$schema\":{JsonText.Quote(draft)},{schema[1..]}"
                    : schema,
        };

    private void Add(string[] path, Subschema schema, bool isRequired)
    {
        // An optional object with required members must come whole or not at all, so one answer has to give it.
        if (PlainSchemas.AsObject(schema) is not { } plain || (!isRequired && plain.Required.Any()))
        {
            _topics.Add(new Topic(path, schema, isRequired, _format));
            return;
        }

        foreach (Subschema property in plain.Properties.Where(property => !property.IsFalse))
        {
            Add([.. path, property.Name], property, plain.Required.Contains(property.Name));
        }
    }
}
