using System.Text;
using System.Text.Json;
using Formwork.Constraints;
using Formwork.Formats;
using Formwork.Remote.Schemas;
using Formwork.Schemas;

namespace Formwork.Remote.Answers;

/// <summary>
/// A JSON or enum format made ready for an engine: what it is sent, and what its answer is checked by. Any number of
/// threads may share one.
/// </summary>
internal sealed class RemoteFormat
{
    /// <summary>More than any indentation, so that only a model that is stuck on whitespace meets it.</summary>
    private const int MaxWhitespace = 256;

    /// <summary>The most that Formwork writes to close an answer.</summary>
    public const int MaxEnding = 1 << 20;

    private readonly Grammar _grammar;
    private readonly JsonElement[] _ladder;

    public RemoteFormat(AnswerFormat format, CompiledFormat compiled, SchemaSupport support)
    {
        Compiled = compiled;
        if (format is JsonFormat json)
        {
            JsonElement written = JsonText.Parse(json.Schema);
            ResolvedSchema schema = compiled.Schema!;
            string unordered = new SchemaWriter(schema)
            {
                Keeps = (_, keyword) => keyword.Name != "propertyOrdering",
            }.Write();
            _grammar = Grammar.FromJsonSchema(
                unordered,
                json.GrammarOptions with
                {
                    PropertyOrder = PropertyOrder.Any,
                    MaxWhitespace = MaxWhitespace,
                }
            );
            var plain = new PlainSchema(schema, support);
            bool isSentAsWritten =
                support.TakesAnySchema
                && json.Dialect == SchemaDialect.Automatic
                && written.ValueKind == JsonValueKind.Object;
            _ladder =
            [
                .. isSentAsWritten ? [written] : Array.Empty<JsonElement>(),
                plain.Schema,
                new PlainSchema(schema, SchemaSupport.Core).Schema,
            ];
            NeedsWholeAnswer =
                compiled.Quotes is not null
                || (
                    schema.All.Any(subschema => subschema.Has("propertyOrdering"))
                    && (
                        support.KeyOrder == EngineKeyOrder.Unknown
                        || (support.KeyOrder == EngineKeyOrder.RequiredFirst && plain.HasOptionalKeyFirst)
                    )
                );
        }
        else
        {
            // A JSON string is the one way to list values that every engine enforces. One that does not will write them
            // bare, as it is told to.
            IReadOnlyList<string> values = compiled.Values!;
            Spellings = values
                .Select(value => (Spelling: JsonText.Quote(value), Value: value))
                .Concat(values.Select(value => (Spelling: value, Value: value)))
                .DistinctBy(pair => pair.Spelling)
                .ToDictionary();
            _grammar = Grammar.FromChoices(Spellings.Keys);
            _ladder = [Listing(values)];
            NeedsWholeAnswer = true;
        }

        _ladder = [.. _ladder.DistinctBy(schema => schema.GetRawText())];
        ShortestAnswer = Spellings is null
            ? CreateMatcher().GetEnding(MaxEnding)?.Length
            : Spellings.Keys.Min(Encoding.UTF8.GetByteCount);
    }

    public CompiledFormat Compiled { get; }

    /// <summary>For an enum, the value that each way of writing it stands for.</summary>
    public Dictionary<string, string>? Spellings { get; }

    /// <summary>
    /// Whether an answer may have to be changed or turned down after its last byte, so that none of it can be streamed.
    /// </summary>
    public bool NeedsWholeAnswer { get; }

    /// <summary>In bytes. Null if it is more than <see cref="MaxEnding"/>.</summary>
    public int? ShortestAnswer { get; }

    /// <summary>The weakest schema that still binds.</summary>
    public int LastRung => _ladder.Length - 1;

    public static JsonElement Listing(IEnumerable<string> values) =>
        JsonText.Parse($$"""{"type":"string","enum":[{{string.Join(',', values.Select(JsonText.Quote))}}]}""");

    /// <summary>
    /// Ever weaker schemas, and null past the last, where the model is only shown the schema. Each answer starts at the
    /// first, since a refusal that names the grammar may be due to something else in its request.
    /// </summary>
    public JsonElement? SchemaAt(int rung) => rung < _ladder.Length ? _ladder[rung] : null;

    /// <summary>A matcher that takes keys in any order, since engines differ in theirs.</summary>
    public Matcher CreateMatcher() => AnyModel.CreateMatcher(_grammar);

    public bool Accepts(byte[] answer) => _grammar.Accepts(answer);

    public Matcher CreateOrderedMatcher() => AnyModel.CreateMatcher(Compiled.Grammar!);
}
