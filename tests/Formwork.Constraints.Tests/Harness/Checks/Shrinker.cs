using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>Cuts down a failing trial's schema for as long as a fault of the same kind remains.</summary>
internal static class Shrinker
{
    // A smaller schema sends the same seed down another path, so a few more get a try.
    private const int SeedsPerCandidate = 4;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    public static string Report(Trial trial, FindingException finding, Action<Trial> check)
    {
        Trial original = trial;
        long start = Stopwatch.GetTimestamp();
        bool HasTime() => Stopwatch.GetElapsedTime(start) < Patience;
        for (bool shrunk = true; shrunk;)
        {
            (Trial smaller, FindingException? again) = Smaller(trial.Schema)
                .SelectMany(schema =>
                    Enumerable
                        .Range(0, SeedsPerCandidate)
                        .Select(offset => trial with { Schema = schema, Seed = trial.Seed + offset })
                )
                .TakeWhile(_ => HasTime())
                .Select(candidate => (candidate, found: FindingException.Catch(() => check(candidate))))
                .FirstOrDefault(attempt => attempt.found?.Kind == finding.Kind);
            shrunk = again is not null;
            (trial, finding) = again is null ? (trial, finding) : (smaller, again);
        }

        return $"{Show.Cut(finding.Message)}\n  {trial}{(trial == original ? "" : $"\n  (shrunk from seed {original.Seed})")}";
    }

    private static IEnumerable<string> Smaller(string schema)
    {
        try
        {
            return Smaller(
                    JsonNode.Parse(
                        schema,
                        documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false }
                    )
                )
                .Select(Show.Json)
                .Where(text => text.Length < schema.Length);
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or ArgumentException)
        {
            return Shorter(schema);
        }
    }

    private static IEnumerable<JsonNode?> Smaller(JsonNode? node)
    {
        JsonNode?[] children = node switch
        {
            JsonObject members => [.. members.Select(member => member.Value)],
            JsonArray items => [.. items],
            _ => [],
        };
        IEnumerable<JsonNode?> hoisted =
            node is JsonObject
                ? children
                    .SelectMany(child => child is JsonArray list ? [.. list] : new[] { child })
                    .OfType<JsonObject>()
                    .Select(child => child.DeepClone())
                : [];
        IEnumerable<JsonNode?> removed = children.Select((_, index) => Without(node!, index));
        IEnumerable<JsonNode?> reduced = children.SelectMany(
            (child, index) => Smaller(child).Select(smaller => With(node!, index, smaller))
        );
        IEnumerable<JsonNode?> shortened =
            node?.Parent is JsonObject
            && node.GetPropertyName() == "pattern"
            && node.GetValueKind() == JsonValueKind.String
                ? Shorter((string)node!).Select(text => (JsonNode)text)
                : [];
        return hoisted.Concat(removed).Concat(reduced).Concat(shortened);
    }

    private static IEnumerable<string> Shorter(string text)
    {
        string[] characters = [.. text.EnumerateRunes().Select(rune => rune.ToString())];
        for (int length = characters.Length / 2; length > 0; length = length > 8 ? length / 2 : length - 1)
        {
            for (int start = 0; start + length <= characters.Length; start += length > 8 ? length : 1)
            {
                yield return string.Concat(characters[..start]) + string.Concat(characters[(start + length)..]);
            }
        }
    }

    private static JsonNode Without(JsonNode node, int index)
    {
        JsonNode copy = node.DeepClone();
        (copy as JsonArray)?.RemoveAt(index);
        (copy as JsonObject)?.RemoveAt(index);
        return copy;
    }

    private static JsonNode With(JsonNode node, int index, JsonNode? child)
    {
        JsonNode copy = node.DeepClone();
        copy[index] = child;
        return copy;
    }
}
