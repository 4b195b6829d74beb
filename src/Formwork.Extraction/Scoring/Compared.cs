using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Extraction.Scoring;

/// <summary>
/// A JSON value as it is compared: leaves in their <see cref="PlainForm"/>, and lists without empty rows.
/// </summary>
internal sealed class Compared
{
    private const ulong ListStep = 1;

    public static Compared Nothing { get; } = new();

    /// <summary>The form of a string, number or boolean that is not empty, or null.</summary>
    public string? Leaf { get; private init; }

    public OrderedDictionary<string, Compared>? Members { get; private init; }

    public Compared[]? Rows { get; private init; }

    /// <summary>Its index in the list that it was read from.</summary>
    public int Index { get; private init; }

    /// <summary>How many leaves it has.</summary>
    public int Size { get; private init; }

    /// <summary>The same for values that are right in every leaf. A collision could only pair two rows badly.</summary>
    public ulong Hash { get; private init; }

    public static Compared Of(JsonElement value, int index = 0)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                OrderedDictionary<string, Compared> members = [];
                foreach (JsonProperty member in value.Members())
                {
                    members[member.Name] = Of(member.Value);
                }

                return new()
                {
                    Index = index,
                    Members = members,
                    Size = members.Values.Sum(member => member.Size),
                    Hash = members
                        .Where(member => member.Value.Size > 0)
                        .Aggregate(0UL, (sum, member) => sum + Mix(HashOf(member.Key), member.Value.Hash)),
                };
            case JsonValueKind.Array:
                Compared[] rows = [.. value.Items().Select(Of).Where(row => row.Size > 0)];
                return new()
                {
                    Index = index,
                    Rows = rows,
                    Size = rows.Sum(row => row.Size),
                    Hash = rows.Aggregate(0UL, (sum, row) => sum + Mix(ListStep, row.Hash)),
                };
            case JsonValueKind.Null or JsonValueKind.Undefined:
                return Nothing;
            default:
                return PlainForm.Of(value.Text() ?? value.GetRawText()) is [_, ..] leaf
                    ? new()
                    {
                        Index = index,
                        Leaf = leaf,
                        Size = 1,
                        Hash = HashOf(leaf),
                    }
                    : Nothing;
        }
    }

    public Compared Member(string name) => Members?.GetValueOrDefault(name) ?? Nothing;

    /// <summary>Its rows, where a single value stands for a list of one.</summary>
    public Compared[] AsRows() => Rows ?? (Size == 0 ? [] : [this]);

    /// <summary>A hash of each leaf together with its field, in ascending order.</summary>
    public ulong[] Features()
    {
        var features = new List<ulong>(Size);
        AddFeatures(0, features);
        features.Sort();
        return [.. features];
    }

    // Not the runtime's hash, which differs in each process: a score must be the same in every run.
    private static ulong HashOf(string text)
    {
        ulong hash = 0;
        foreach (char character in text)
        {
            hash = Mix(hash, character);
        }

        return hash;
    }

    private static ulong Mix(ulong first, ulong second)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        ulong mixed = (((first + 1) * GoldenRatio) ^ second) * GoldenRatio;
        mixed = (mixed ^ (mixed >> 32)) * GoldenRatio;
        return mixed ^ (mixed >> 29);
    }

    private void AddFeatures(ulong field, List<ulong> features)
    {
        if (Leaf is not null)
        {
            features.Add(Mix(field, Hash));
        }

        foreach ((string name, Compared member) in Members ?? Enumerable.Empty<KeyValuePair<string, Compared>>())
        {
            member.AddFeatures(Mix(field, HashOf(name)), features);
        }

        foreach (Compared row in Rows ?? [])
        {
            row.AddFeatures(field, features);
        }
    }
}
