using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Formwork.Library.Tests;

internal enum Mood
{
    [Description("Pleased")]
    Happy,

    [JsonStringEnumMemberName("so-so")]
    Neutral,
    Sad,
}

[Flags]
internal enum Days : byte
{
    None = 0,
    Monday = 1,
    Friday = 2,
}

[Description("An invented person")]
internal sealed record Person(
    [Description("In full")] string FullName,
    int Age,
    DateOnly Born,
    List<string> Skills,
    string? Email = null
)
{
    public int Letters => FullName.Length;
}

internal sealed record Numbers(
    sbyte A,
    byte B,
    short C,
    ushort D,
    int E,
    uint F,
    long G,
    ulong H,
    Int128 I,
    UInt128 J,
    Half K,
    float L,
    double M,
    decimal N,
    decimal? O
);

internal sealed record Strings(
    Guid A,
    DateOnly B,
    DateTime C,
    DateTimeOffset D,
    TimeOnly E,
    TimeSpan F,
    TimeSpan? G,
    char H,
    Version I,
    Uri J,
    byte[] K,
    Mood? L,
    Days M,
    Days? N
);

internal sealed record Containers(
    Dictionary<int, string> A,
    Dictionary<byte, bool> B,
    Dictionary<Mood, int> C,
    Dictionary<Guid, DateOnly> D,
    IReadOnlyDictionary<string, decimal> E,
    HashSet<Mood> F,
    int?[] G,
    JsonElement H
);

internal sealed record Tree(Person? Owner, Person Keeper, [MaxLength(2)] List<Tree> Children);

[JsonDerivedType(typeof(Circle), "circle"), JsonDerivedType(typeof(Dot), "dot")]
internal abstract record Figure;

internal sealed record Circle(double Radius) : Figure;

internal sealed record Dot : Figure;

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind"), JsonDerivedType(typeof(Dog), 1)]
internal record Pet(string? Name = null);

internal sealed record Dog(uint Legs) : Pet;

internal sealed class Bounded
{
    [Range(1, 5)]
    public required int Stars { get; init; }

    [Range(0.0, 1.0, MinimumIsExclusive = true)]
    public required double Share { get; init; }

    [Range(typeof(decimal), "0.5", "9.5", ParseLimitsInInvariantCulture = true)]
    public required decimal Price { get; init; }

    [Range(100, double.PositiveInfinity)]
    public required byte Level { get; init; }

    [Required, StringLength(12, MinimumLength = 3), RegularExpression("[a-z]+|[0-9]+")]
    public string? Code { get; set; }

    [Length(2, 3)]
    public required List<bool> Flags { get; init; }

    [EmailAddress]
    public required string Email { get; init; }

    [Url]
    public required string Site { get; init; }

    [AllowedValues("a", "b", null)]
    public required string? Letter { get; init; }

    [DeniedValues(Mood.Sad)]
    public required Mood Mood { get; init; }

    [JsonNumberHandling(JsonNumberHandling.AllowReadingFromString)]
    public required int Count { get; init; }
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[
    JsonSerializable(typeof(Person)),
    JsonSerializable(typeof(Bounded)),
    JsonSerializable(typeof(Strings)),
    JsonSerializable(typeof(Tree))
]
internal sealed partial class Generated : JsonSerializerContext;
