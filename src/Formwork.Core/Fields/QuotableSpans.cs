using System.Collections.Concurrent;
using System.Text;
using Formwork.Constraints;
using Formwork.Constraints.Matching;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Fields;

/// <summary>
/// Tells the grammar which spans of an input a quote can be, where they may run out. The grammar then keeps an answer
/// from every key and item that would need a quote for which there is none. Any number of threads may share one.
/// </summary>
internal sealed class QuotableSpans(JsonFormat format, ResolvedSchema schema)
{
    /// <summary>The most spans that are listed for one quote. No answer has so many unique items.</summary>
    private const int MaxListed = 1024;

    /// <summary>
    /// The most kinds of quote that are searched for. The rest are left to the <see cref="QuoteGuard"/>.
    /// </summary>
    private const int MaxKinds = 256;

    /// <summary>The most bytes that are read to list one quote's spans, beyond one pass over the input.</summary>
    private const int MaxSteps = 2_000_000;

    private const string NoString = """{"not":{"type":"string"}}""";

    private const string DocumentName = "urn:formwork:schema";

    private readonly ConcurrentDictionary<Subschema, Grammar?> _grammars = [];

    /// <summary>Only unique items use spans up. Otherwise it is enough that there is one.</summary>
    private readonly int _wanted = schema.All.Any(subschema => subschema.Has("uniqueItems")) ? MaxListed : 0;

    /// <summary>The marked subschemas, those that are written alike together. A bare reference is its target.</summary>
    private Subschema[][] Kinds =>
        field ??= [
            .. schema
                .All.Where(subschema =>
                    subschema.IsQuote
                    || (
                        subschema.Rules.Any(rule => rule.Name != "$ref")
                        && Subschema.Expand([subschema]).Exists(part => part.IsQuote)
                    )
                )
                .GroupBy(subschema => (subschema.Json.GetRawText(), subschema.Reference))
                .Take(MaxKinds)
                .Select(same => same.ToArray()),
        ];

    /// <summary>The grammar for one input, or null if the schema's own will do.</summary>
    /// <exception cref="RequestException">Every answer needs a quote for which the input has no span.</exception>
    public Grammar? Narrow(InputText input)
    {
        Dictionary<Subschema, List<string>> listed = [];
        foreach (Subschema[] kind in Kinds)
        {
            if (_grammars.GetOrAdd(kind[0], Compile) is { } grammar && Find(grammar, input) is { } spans)
            {
                Array.ForEach(kind, subschema => listed[subschema] = spans);
            }
        }

        if (listed.Count == 0)
        {
            return null;
        }

        string? Listing(Subschema subschema) =>
            listed.TryGetValue(subschema, out List<string>? spans)
                ? $$"""{"anyOf":[{"enum":[{{string.Join(',', spans.Prepend("null"))}}]},{{NoString}}]}"""
                : null;
        try
        {
            return Grammar.FromJsonSchema(new SchemaWriter(schema) { Adds = Listing }.Write(), format.GrammarOptions);
        }
        catch (SchemaException fault) when (fault.Reason.Contains("never be satisfied", StringComparison.Ordinal))
        {
            (Subschema place, List<string> spans) = listed.MinBy(entry =>
                (!JsonPointer.IsWithin(entry.Key.Pointer, fault.Pointer), entry.Value.Count)
            );
            throw new RequestException(
                RequestField.Format,
                $"The string at {(place == schema.Root ? "the root" : place.Pointer)} of the schema must be quoted "
                    + "from the input, but "
                    + (spans.Count == 0 ? "no span of the input fits it. " : "too few spans of the input fit it. ")
                    + "Allow null there, make it optional, or take out x-quote."
            );
        }
        catch (SchemaException)
        {
            // The lists took it past a budget, and the guard still holds each quote to the input.
            return null;
        }
    }

    /// <summary>
    /// A matcher just inside a value's string that knows nothing of the list around it. Null where no list is unique,
    /// or the value has no one schema.
    /// </summary>
    public Matcher? OpenAlone(ValueSchema value) =>
        _wanted > 0 && value.Sole is { } sole && _grammars.GetOrAdd(sole, Compile) is { } grammar
            ? Open(grammar)
            : null;

    private static Matcher? Open(Grammar grammar) =>
        AnyModel.CreateMatcher(grammar) is var matcher && matcher.TryAccept('"') ? matcher : null;

    private Grammar? Compile(Subschema subschema)
    {
        try
        {
            return Grammar.FromJsonSchema(
                $$"""{"$ref":"{{DocumentName}}#{{Uri.EscapeDataString(subschema.Pointer)}}"}""",
                format.GrammarOptions with
                {
                    Documents = new Dictionary<string, string> { [DocumentName] = format.Schema },
                }
            );
        }
        catch (SchemaException)
        {
            // The whole schema was compiled, so no answer has this part.
            return null;
        }
    }

    /// <summary>The spans that a grammar takes as strings, in JSON. Null if there are more than can run out.</summary>
    private List<string>? Find(Grammar grammar, InputText input)
    {
        if (Open(grammar) is not { } opened)
        {
            return null;
        }

        byte[] text = input.Escaped;
        Matcher probe = opened.Fork();
        HashSet<string> spans = opened.Lookahead.Allows("\""u8) ? ["\"\""] : [];
        var vain = new VainStates();
        for (int start = text.Length - 1, steps = 0; start >= 0; start--)
        {
            ReadOnlySpan<byte> rest = text.AsSpan(start, Math.Min(text.Length - start, QuoteGuard.MaxReach));
            if (spans.Count > _wanted || steps > MaxSteps)
            {
                return null;
            }

            if (input.IsInsideCharacter(start) || !opened.Lookahead.CanCloseWithin([], rest, start, vain))
            {
                continue;
            }

            vain = new VainStates();
            probe.Restore(opened);
            for (int length = 1; length <= rest.Length && probe.TryAccept(rest[length - 1]); length++, steps++)
            {
                if (!input.IsInsideCharacter(start + length) && probe.Lookahead.Allows("\""u8))
                {
                    spans.Add($"\"{Encoding.UTF8.GetString(rest[..length])}\"");
                }
            }
        }

        return spans.Count > _wanted ? null : [.. spans];
    }
}
