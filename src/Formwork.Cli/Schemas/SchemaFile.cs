using Formwork.Cli.Input;

namespace Formwork.Cli.Schemas;

/// <summary>A schema as the user wrote it, in JSON or YAML.</summary>
internal sealed record SchemaFile(string Name, SourceNode Root)
{
    /// <exception cref="CommandException">The schema cannot be read.</exception>
    public static async Task<SchemaFile> ReadAsync(string pathOrJson, TextSource source, CancellationToken cancellation)
    {
        bool inline = pathOrJson.TrimStart().StartsWith('{') && !File.Exists(pathOrJson);
        string name = inline ? "schema" : TextSource.NameOf(pathOrJson);
        string text = inline ? pathOrJson : WithoutFence(await source.ReadAsync(pathOrJson, cancellation));
        try
        {
            SourceNode root = IsJson(name, text) ? JsonSource.Read(text) : YamlSource.Read(text);
            return root.IsObject || root.Literal is "true" or "false"
                ? new SchemaFile(name, root)
                : throw new SourceException(
                    root.Line,
                    """A schema is an object, such as {"type": "string"}, and this is not one."""
                );
        }
        catch (SourceException error)
        {
            throw new CommandException($"{name}:{error.Line}: {error.Message}");
        }
    }

    /// <summary>
    /// The place of a JSON Pointer as <c>file:line: at /pointer</c>, which editors and terminals can open.
    /// </summary>
    public string Locate(string pointer) =>
        $"{Name}:{Root.Follow(pointer).Line}: at {(pointer.Length == 0 ? "the root" : pointer)}";

    // A schema that is copied from a chat or a page often keeps its Markdown fence. The lines keep their numbers.
    private static string WithoutFence(string text)
    {
        const string fence = "```";
        string trimmed = text.TrimEnd();
        int start = trimmed.IndexOf(fence, StringComparison.Ordinal);
        return
            start >= 0
            && trimmed.AsSpan(0, start).IsWhiteSpace()
            && trimmed.EndsWith("\n" + fence, StringComparison.Ordinal)
            && trimmed.Length > start + fence.Length
            ? trimmed[..start] + trimmed[trimmed.IndexOf('\n', start)..^fence.Length]
            : text;
    }

    // Broken JSON is often sound YAML with another meaning, so what looks like JSON is held to it.
    private static bool IsJson(string name, string text) =>
        Path.GetExtension(name).ToUpperInvariant() is not (".YAML" or ".YML")
        && text.AsSpan().TrimStart() is ['{' or '[' or '/', ..];
}
