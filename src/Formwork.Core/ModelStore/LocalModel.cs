namespace Formwork.ModelStore;

/// <summary>A GGUF model in a model folder.</summary>
/// <param name="Folder">The model folder.</param>
/// <param name="RelativePath">The file, or the first shard, within that folder, with forward slashes.</param>
/// <param name="Bytes">The size of all its shards.</param>
internal sealed record LocalModel(string Folder, string RelativePath, long Bytes)
{
    // Enough for owner/repository/quantization/file. It also bounds a search of a huge or looping tree.
    private static readonly EnumerationOptions Search = new()
    {
        RecurseSubdirectories = true,
        MaxRecursionDepth = 4,
        MatchCasing = MatchCasing.CaseInsensitive,
    };

    public string FullPath => Path.GetFullPath(RelativePath, Folder);

    /// <summary>The catalog's entry for a file of this name, wherever it came from.</summary>
    public CatalogModel? CatalogEntry =>
        ModelCatalog.Models.FirstOrDefault(model =>
            Path.GetFileName(RelativePath).Equals(model.Source.File, StringComparison.OrdinalIgnoreCase)
        );

    /// <summary>What <c>--model</c> calls it.</summary>
    public string Name => CatalogEntry?.Name ?? GgufNames.Stem(RelativePath);

    /// <summary>The whole chat models in a folder, by path. A folder that is missing or unreadable has none.</summary>
    public static IReadOnlyList<LocalModel> In(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return [];
        }

        return
        [
            .. Directory
                .EnumerateFiles(folder, "*.gguf", Search)
                .Select(path => Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/'))
                .Where(GgufNames.IsModel)
                .Order(StringComparer.OrdinalIgnoreCase)
                .Select(path =>
                    BytesOf(Path.Combine(folder, path)) is long bytes ? new LocalModel(folder, path, bytes) : null
                )
                .OfType<LocalModel>()
                .Where(model => GgufHeader.TryRead(model.FullPath)?.OtherKind is null),
        ];
    }

    /// <summary>The size of all of a model's shards, or null if one is missing.</summary>
    public static long? BytesOf(string path)
    {
        try
        {
            return GgufNames
                .Shards(path)
                .Select(shard => new FileInfo(shard))
                .Sum(file => (file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file).Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A dangling link, or a shard that is not there yet.
            return null;
        }
    }
}
