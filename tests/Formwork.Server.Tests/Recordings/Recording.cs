using System.Text.Json;

namespace Formwork.Server.Tests;

/// <summary>Reads the recorded requests in the shared folder.</summary>
internal static class Recording
{
    public static JsonNode[] Read(string file) =>
        [.. File.ReadLines(Prerequisites.Shared($"data/{file}")).Select(line => JsonNode.Parse(line)!)];

    /// <summary>Checks every record, and fails with the names of all that did not hold.</summary>
    public static async Task CheckAllAsync(IEnumerable<JsonNode> records, Func<JsonNode, Task> check)
    {
        var failures = new List<string>();
        Assert.NotEmpty(records);
        foreach (JsonNode record in records)
        {
            if (await Record.ExceptionAsync(() => check(record)) is { } failure)
            {
                failures.Add($"{NameOf(record)}: {failure.Message}");
            }
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }

    public static string NameOf(JsonNode record) => (string)(record["name"] ?? record["id"])!;

    public static void AssertAnswerFits(JsonNode record, string answer, bool isBare = false)
    {
        Assert.NotEmpty(answer);
        if (record["answer_schema"] is { } schema)
        {
            Reply.AssertFits(schema.ToJsonString(), isBare ? JsonSerializer.Serialize(answer) : answer);
        }
    }
}
