using System.IO.Compression;
using System.Text.Json;

namespace Formwork.Testing;

/// <summary>The real chat templates in the shared data.</summary>
internal static class SharedTemplates
{
    /// <summary>
    /// Each case has <c>messages</c>, perhaps <c>tools</c>, and the <c>prompt</c> that Jinja2 renders.
    /// </summary>
    public static IEnumerable<(string Name, string Source, JsonElement[] Cases)> Read()
    {
        using FileStream file = File.OpenRead(Prerequisites.Shared("data/chat-templates.jsonl.gz"));
        using var lines = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        while (lines.ReadLine() is { } line)
        {
            JsonElement entry = JsonElement.Parse(line);
            yield return (
                entry.GetProperty("name").GetString()!,
                entry.GetProperty("template").GetString()!,
                [.. entry.GetProperty("cases").EnumerateArray()]
            );
        }
    }

    /// <summary>Those, and the <c>.jinja</c> files in the folder that <c>FORMWORK_TEST_TEMPLATES</c> names.</summary>
    public static IEnumerable<(string Name, string Source)> WithLocalOnes() =>
        Read()
            .Select(template => (template.Name, template.Source))
            .Concat(
                Environment.GetEnvironmentVariable("FORMWORK_TEST_TEMPLATES") is { } folder
                    ? Directory
                        .GetFiles(folder, "*.jinja")
                        .Order()
                        .Select(path => (Path.GetFileName(path), File.ReadAllText(path)))
                    : []
            );
}
