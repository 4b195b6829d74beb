using System.Text.Json;

namespace Formwork.Constraints.Schemas;

/// <summary>
/// The drafts' own metaschemas, which a <c>$ref</c> may name without their being supplied. They are the JSON Schema
/// project's, under the terms in <c>Metaschemas.LICENSE</c>.
/// </summary>
internal static class Metaschemas
{
    private const string Host = "json-schema.org";
    private const string Latest = "/draft/2020-12/schema";

    private static readonly Lazy<Dictionary<string, string>> ByPath = new(Read);

    public static string? Find(Uri uri) =>
        uri.Host == Host
            ? ByPath.Value.GetValueOrDefault(uri.AbsolutePath == "/schema" ? Latest : uri.AbsolutePath)
            : null;

    private static Dictionary<string, string> Read()
    {
        using var reader = new StreamReader(
            typeof(Metaschemas).Assembly.GetManifestResourceStream("Metaschemas.jsonl")!
        );
        Dictionary<string, string> documents = [];
        while (reader.ReadLine() is string line)
        {
            var root = JsonElement.Parse(line);
            JsonElement identifier = root.TryGetProperty("$id", out JsonElement found) ? found : root.GetProperty("id");
            documents[new Uri(identifier.GetString()!).AbsolutePath] = line;
        }

        return documents;
    }
}
