using System.ComponentModel.DataAnnotations;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Formwork.Constraints;
using Formwork.Library.Typed;

namespace Formwork.Library.Tests;

/// <summary>System.Text.Json and the DataAnnotations validator judge whatever a type's grammar allows.</summary>
public sealed class TypeSchemaTests
{
    private static readonly Vocabulary Bytes = new(
        [.. Enumerable.Range(0, 256).Select(value => new[] { (byte)value }), []],
        endTokens: [256]
    );

    private static readonly Dictionary<string, JsonTypeInfo> Types = new()
    {
        ["numbers"] = Contracts.Reflect<Numbers>(null),
        ["strings"] = Contracts.Reflect<Strings>(null),
        ["containers"] = Contracts.Reflect<Containers>(null),
        ["keys"] = Contracts.Reflect<RoundTripTests.Keyed>(null),
        ["read-only"] = Contracts.Reflect<RoundTripTests.Frozen>(null),
        ["defaults"] = Contracts.Reflect<RoundTripTests.Defaults>(null),
        ["recursive"] = Contracts.Reflect<Tree>(null),
        ["abstract base"] = Contracts.Reflect<List<Figure>>(null),
        ["concrete base"] = Contracts.Reflect<List<Pet>>(null),
        ["bounded"] = Contracts.Reflect<Bounded>(null),
        ["web defaults"] = Contracts.Reflect<Numbers>(JsonSerializerOptions.Web),
        ["generated bounded"] = Generated.Default.Bounded,
        ["generated strings"] = Generated.Default.Strings,
        ["generated recursive"] = Generated.Default.Tree,
    };

    public static TheoryData<string> Names => [.. Types.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AnyAnswerThatTheMasksAllow_DeserialisesAndValidates(string name)
    {
        var grammar = Grammar.FromJsonSchema(FormworkModel.GetSchema(Types[name]), GrammarOptions.ForGeneration);
        Assert.Empty(grammar.Warnings);
        for (int seed = 0; seed < 150; seed++)
        {
            string json = Babble(grammar, new Random(seed));
            Exception? fault = Record.Exception(() => Validate(JsonSerializer.Deserialize(json, Types[name])!));
            Assert.True(fault is null, $"{json}\n{fault?.Message}");
        }
    }

    [Fact]
    public void Schema_FollowsNamesDescriptionsNullabilityAndRequired()
    {
        const string Expected = """
            {"type": "object", "description": "An invented person", "additionalProperties": false, "required": ["full_name", "age", "born", "skills"], "properties": {
              "full_name": {"type": "string", "description": "In full"}, "age": {"type": "integer", "format": "int32"}, "born": {"type": "string", "format": "date"},
              "skills": {"type": "array", "items": {"type": "string"}}, "email": {"type": ["string", "null"], "default": null}}}
            """;

        Assert.All(
            [
                FormworkModel.GetSchema(Generated.Default.Person),
                FormworkModel.GetSchema<Person>(new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower }),
            ],
            schema => Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Expected), JsonNode.Parse(schema)), schema)
        );
    }

    [Fact]
    public void TypeThatMightNotDeserialise_IsRefusedByName()
    {
        static string Refusal<T>() => Assert.Throws<FormworkException>(() => FormworkModel.GetSchema<T>()).Message;

        Assert.Contains("[JsonDerivedType]", Refusal<List<IComparable>>());
        Assert.Contains("Custom.Value has a converter of its own", Refusal<Custom>());
        Assert.Contains("Custom.Value has a converter of its own", Refusal<List<Custom>>());
        Assert.Contains("keys of type Double", Refusal<Dictionary<double, int>>());
        Assert.Contains("[Range] on Dated.Day", Refusal<Dated>());
        Assert.Contains("[JsonConstructor]", Refusal<Unmakeable>());
        Assert.Contains("JSON cannot hold", Refusal<List<Type>>());
        Assert.Contains("Use a record", Refusal<(string Name, int Age)>());
        Assert.Contains("no member", Refusal<Dot>());
        Assert.Contains("cannot fill", Refusal<Dictionary<int, int>.KeyCollection>());
    }

    private static void Validate(object value) =>
        Validator.ValidateObject(value, new ValidationContext(value), validateAllProperties: true);

    /// <summary>Takes any allowed byte, with a liking for those that end a value.</summary>
    private static string Babble(Grammar grammar, Random random)
    {
        Matcher matcher = grammar.CreateMatcher(Bytes);
        uint[] mask = new uint[Bytes.MaskLength];
        List<byte> text = [];
        int patience = random.Next(2, 30);
        while (!matcher.IsComplete && text.Count < 1500)
        {
            matcher.FillMask(mask);
            int[] allowed =
            [
                .. Enumerable
                    .Range(0, 256)
                    .Where(token => (mask[token / 32] >> token & 1) != 0 && (token > ' ' || matcher.IsInString)),
            ];
            int[] endings = [.. allowed.Where(token => token is '"' or ',' or ']' or '}')];
            int next = random.GetItems(endings.Length > 0 && random.Next(patience) == 0 ? endings : allowed, 1)[0];
            Assert.True(matcher.TryAccept(next));
            text.Add((byte)next);
        }

        return Encoding.UTF8.GetString([.. text, .. matcher.GetEnding(100_000)!]);
    }

    private sealed record Custom([property: JsonConverter(typeof(Doubling))] int Value);

    private sealed record Dated([Range(typeof(DateOnly), "2020-01-01", "2030-01-01")] DateOnly Day);

    private sealed class Unmakeable
    {
        private Unmakeable() { }
    }

    private sealed class Doubling : JsonConverter<int>
    {
        public override int Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            2 * reader.GetInt32();

        public override void Write(Utf8JsonWriter writer, int value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value / 2);
    }
}
