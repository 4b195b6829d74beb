using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Cli.Input;
using Formwork.Constraints;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Cli.Schemas;

/// <summary>
/// A schema and the files that its references name, as one document. Each file goes into <c>$defs</c> under an
/// identifier of its own, so the model is shown it, and an extraction notices when it changes.
/// </summary>
internal sealed class SchemaBundle
{
    /// <summary>Large real schemas have some hundreds.</summary>
    private const int MaxFiles = 2_000;

    private const int MaxDepth = 1024;

    private readonly Part main;
    private readonly Dictionary<string, Part> parts = [];

    private SchemaBundle(SchemaFile file)
    {
        main = new Part(file, Pointer: "");
        Json = file.Root.ToJson();
    }

    public string Name => main.File.Name;

    public string Json { get; private set; }

    /// <exception cref="CommandException">A file cannot be read.</exception>
    public static async Task<SchemaBundle> ReadAsync(
        string pathOrJson,
        SchemaDialect dialect,
        TextSource source,
        CancellationToken cancellation
    )
    {
        var bundle = new SchemaBundle(await SchemaFile.ReadAsync(pathOrJson, source, cancellation));
        while (await bundle.TryFollowReferencesAsync(dialect, source, cancellation)) { }

        return bundle;
    }

    /// <inheritdoc cref="SchemaFile.Locate"/>
    public string Locate(string pointer) => PartAt(pointer).File.Locate(pointer[PartAt(pointer).Pointer.Length..]);

    /// <summary>Why the engine refused a part, with the file that it lacks if that is why.</summary>
    public string Explain(SchemaException refusal)
    {
        Part part = PartAt(refusal.Pointer);
        return
            refusal.Pointer.EndsWith("/$ref", StringComparison.Ordinal)
            && part.File.Root.Follow(refusal.Pointer[part.Pointer.Length..]).Node?.Text is { } reference
            && PathOf(reference, part) is { } path
            && !File.Exists(path)
            && refusal.Reason.Contains("another document", StringComparison.Ordinal)
            ? $"{Locate(refusal.Pointer)}: '{reference}' names the file {path}, which is not there. Check its spelling."
            : $"{Locate(refusal.Pointer)}: {refusal.Reason}";
    }

    /// <summary>
    /// The file that a reference names. An address beside the file's own <c>$id</c> is a file beside it.
    /// </summary>
    private static string? PathOf(string reference, Part from)
    {
        string address = reference.Split('#')[0];
        if (
            Uri.TryCreate(address, UriKind.Absolute, out Uri? absolute)
            && Uri.TryCreate(from.OwnIdentifier, UriKind.Absolute, out Uri? own)
            && !absolute.IsFile
        )
        {
            address = own.MakeRelativeUri(absolute).OriginalString;
        }

        var location = new UriBuilder
        {
            Scheme = Uri.UriSchemeFile,
            Host = "",
            Path = from.Path.Replace("%", "%25", StringComparison.Ordinal),
        };
        return
            address.Length > 0
            && Uri.TryCreate(location.Uri, address, out Uri? target)
            && target is { IsFile: true, IsUnc: false }
            ? target.LocalPath
            : null;
    }

    private static JsonNode Parse(string json) => JsonNode.Parse(json, documentOptions: new() { MaxDepth = MaxDepth })!;

    private Part PartAt(string pointer) =>
        parts.Values.FirstOrDefault(part => part != main && JsonPointer.IsWithin(pointer, part.Pointer)) ?? main;

    /// <summary>Brings in the files that the document so far names. False if there were none.</summary>
    private async Task<bool> TryFollowReferencesAsync(
        SchemaDialect dialect,
        TextSource source,
        CancellationToken cancellation
    )
    {
        JsonNode? root = null;
        foreach (Subschema subschema in ResolvedSchema.Read(new JsonFormat(Json) { Dialect = dialect }).All)
        {
            if (
                subschema.Reference is not null
                || subschema["$ref"].Text() is not { } reference
                || parts.Values.Any(part => part.Identifier == reference.Split('#')[0])
                || PathOf(reference, PartAt(subschema.Pointer)) is not { } path
                || !File.Exists(path)
            )
            {
                continue;
            }

            root ??= Parse(Json);
            if (!parts.TryGetValue(path, out Part? target))
            {
                parts[path] = target =
                    path == main.Path
                        ? Identify(root, main, dialect)
                        : await AddAsync(root, path, dialect, source, cancellation);
            }

            JsonPointer.Follow(root, subschema.Pointer)!["$ref"] =
                target.Identifier + reference[reference.Split('#')[0].Length..];
        }

        Json = root is null
            ? Json
            : JsonText.Write(JsonText.Parse(root.ToJsonString(new JsonSerializerOptions { MaxDepth = MaxDepth })));
        return root is not null;
    }

    private async Task<Part> AddAsync(
        JsonNode root,
        string path,
        SchemaDialect dialect,
        TextSource source,
        CancellationToken cancellation
    )
    {
        if (parts.Count >= MaxFiles)
        {
            throw new CommandException($"{Name} refers to more than {MaxFiles:N0} files. Join some of them.");
        }

        string name = Path.GetRelativePath(".", path);
        SchemaFile file = await SchemaFile.ReadAsync(
            name is TextSource.StdinPath or ['{', ..] ? path : name,
            source,
            cancellation
        );
        JsonObject definitions =
            (root["$defs"] ??= new JsonObject()) as JsonObject
            ?? throw new CommandException($"{Locate("/$defs")}: this must be an object of schemas.");
        string identifier = NewIdentifier(path, definitions);
        definitions[identifier] = Parse(
            file.Root.IsObject ? file.Root.ToJson() : $"{{\"allOf\":[{file.Root.ToJson()}]}}"
        );
        var part = new Part(file, JsonPointer.Append("/$defs", identifier)) { Identifier = identifier };
        var added = (JsonObject)definitions[identifier]!;

        // An older draft ignores an identifier that stands beside a $ref.
        if (!added.ContainsKey("allOf") && added.Remove("$ref", out JsonNode? reference))
        {
            added["allOf"] = new JsonArray(new JsonObject { ["$ref"] = reference });
        }

        return Identify(added, part, dialect);
    }

    /// <summary>Writes a part's identifier into its schema. The main one keeps its own if it has one.</summary>
    private Part Identify(JsonNode schema, Part part, SchemaDialect dialect)
    {
        part.Identifier ??= part.OwnIdentifier?.TrimEnd('#')
            ?? NewIdentifier(part.Path, schema["$defs"] as JsonObject ?? []);
        schema["$id"] = part.Identifier;
        if (dialect == SchemaDialect.Draft4 || part.IsDraft4 || parts.Values.Append(main).Any(other => other.IsDraft4))
        {
            schema["id"] = part.Identifier;
        }

        return part;
    }

    /// <summary>
    /// A file's name without its folder and extension, so that no reference that is still unread means it.
    /// </summary>
    private string NewIdentifier(string path, JsonObject definitions)
    {
        string stem =
            string.Concat(Path.GetFileName(path).TakeWhile(next => next != '.').Where(char.IsAsciiLetterOrDigit))
            + "-file";
        return Enumerable
            .Range(1, int.MaxValue)
            .Select(number => number == 1 ? stem : $"{stem}-{number}")
            .First(name => !definitions.ContainsKey(name) && name != main.Identifier);
    }

    /// <summary>A file, and where the document has it.</summary>
    private sealed record Part(SchemaFile File, string Pointer)
    {
        /// <summary>A schema that is no file counts as one in the working folder.</summary>
        public string Path { get; } = System.IO.Path.GetFullPath(File.Name);

        public string? OwnIdentifier => (File.Root["$id"] ?? File.Root["id"])?.Text;

        public bool IsDraft4 => File.Root["$schema"]?.Text?.Contains("draft-04", StringComparison.Ordinal) == true;

        /// <summary>What references in the document call it.</summary>
        public string? Identifier { get; set; }
    }
}
