using System.Text.Json.Nodes;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>JSON values from pools so small that schemas and instances drawn from them often meet.</summary>
internal sealed class ValueGenerator(Random random)
{
    private static readonly string[] Keys =
    [
        "a",
        "a",
        "a",
        "b",
        "b",
        "b",
        "c",
        "c",
        "ab",
        "abc",
        "x1",
        "é",
        "",
        "q\"",
        "😀",
    ];

    private static readonly string[] Strings =
    [
        "",
        "a",
        "a",
        "b",
        "ab",
        "ba",
        "abc",
        "aaaa",
        "x1",
        "12",
        "A b",
        "é",
        "日本",
        "😀",
        "a😀",
        "q\"",
        "\\/",
        "a\n",
        "\t\0",
        "2024-02-29",
        "2023-02-29",
        "1.2.3.4",
        "1.2.3.256",
        "123e4567-e89b-12d3-a456-426614174000",
    ];

    private static readonly decimal[] Numbers =
    [
        0,
        0,
        1,
        1,
        2,
        3,
        4,
        5,
        6,
        10,
        12,
        15,
        100,
        -1,
        -2,
        -10,
        0.5m,
        1.5m,
        2.5m,
        0.1m,
        0.3m,
        0.25m,
        -0.5m,
        0.01m,
        99.9m,
    ];

    public string Key() => random.Pick(Keys);

    public decimal Number() => random.Pick(Numbers);

    public JsonNode? Value(int depth) =>
        random.Next(depth > 0 ? 14 : 8) switch
        {
            0 => null,
            1 => random.Chance(0.5),
            < 5 => Number(),
            < 8 => random.Pick(Strings),
            < 11 => new JsonArray(random.Several(0, 4, () => Value(depth - random.Next(1, 3)))),
            _ => new JsonObject(
                random
                    .Several(0, 4, Key)
                    .Distinct()
                    .Select(key => KeyValuePair.Create(key, Value(depth - random.Next(1, 3))))
            ),
        };

    /// <summary>A copy with one small change, which is likely to sit just across a schema's edge.</summary>
    public JsonNode? Mutate(JsonNode? original)
    {
        JsonNode? node = original?.DeepClone();
        switch (node)
        {
            case JsonArray array:
                Mutate(array);
                return array;
            case JsonObject members:
                Mutate(members);
                return members;
            case JsonValue value
                when value.TryGetValue(out decimal number) && Math.Abs(number) < 1e12m && random.Chance(0.8):
                return random.Pick(number + 1, number - 1, number + 0.5m, number - 0.01m, -number, number * 10);
            case JsonValue value when value.TryGetValue(out string? text) && random.Chance(0.8):
                return random.Pick(
                    text + random.Pick("a", "b", "1", "é"),
                    "a" + text,
                    string.Concat(text.EnumerateRunes().SkipLast(1))
                );
            default:
                return Value(1);
        }
    }

    private void Mutate(JsonArray array)
    {
        int index = random.Next(array.Count);
        switch (array.Count == 0 ? 0 : random.Next(5))
        {
            case 0:
                array.Insert(random.Next(array.Count + 1), Value(1));
                break;
            case 1:
                array.RemoveAt(index);
                break;
            case 2:
                array.Add(array[index]?.DeepClone());
                break;
            default:
                array[index] = Mutate(array[index]);
                break;
        }
    }

    private void Mutate(JsonObject members)
    {
        int index = random.Next(members.Count);
        switch (members.Count == 0 ? 0 : random.Next(4))
        {
            case 0:
                members[Key()] = Value(1);
                break;
            case 1:
                members.RemoveAt(index);
                break;
            default:
                members[index] = Mutate(members[index]);
                break;
        }
    }
}
