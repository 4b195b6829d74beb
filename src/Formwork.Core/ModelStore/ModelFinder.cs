namespace Formwork.ModelStore;

/// <summary>
/// Turns what a user calls a model into a GGUF file, downloading it if need be. Any number of threads and processes may
/// share the folders.
/// </summary>
internal sealed class ModelFinder(ModelStoreOptions options, IDownloadObserver observer)
{
    /// <summary>The models in the model folders, in the folders' order.</summary>
    public IReadOnlyList<LocalModel> List() =>
        [.. options.Folders.SelectMany(LocalModel.In).DistinctBy(model => model.FullPath)];

    /// <summary>
    /// The model to use when none is named: from the first folder that has any, the default model or else the first.
    /// </summary>
    public LocalModel? Preferred() =>
        options.Folders.Select(LocalModel.In).FirstOrDefault(models => models.Count > 0) is { } models
            ? models.FirstOrDefault(model => model.CatalogEntry == ModelCatalog.Default) ?? models[0]
            : null;

    /// <summary>The full path of a model. The hub is asked only if no model folder has it.</summary>
    /// <param name="name">
    /// A path, the name of a model in a folder or in the catalog, or a <see cref="HubReference"/>. Null for any model.
    /// </param>
    /// <param name="cancellation">Stops a download, which a later call resumes.</param>
    /// <exception cref="ModelStoreException">The model cannot be had.</exception>
    public async Task<string> FindAsync(string? name, CancellationToken cancellation)
    {
        if (name is null)
        {
            return Preferred()?.FullPath ?? await PullDefaultAsync(cancellation);
        }

        if (File.Exists(name))
        {
            return Path.GetFullPath(name);
        }

        IReadOnlyList<LocalModel> models = List();
        if (FindByName(models, name) is { } named)
        {
            return named.FullPath;
        }

        // A mistyped path must not be sent to the hub as if it were owner/repository/file.
        HubReference? reference = ToReference(name);
        bool isPath = IsGguf(name) && (reference?.File is null || Directory.Exists(name.Split('/')[0]));
        if (reference is null || isPath)
        {
            throw NotFound(name, models);
        }

        return FindByReference(models, reference)?.FullPath ?? await DownloadAsync(reference, cancellation);
    }

    /// <summary>
    /// Downloads a model, or checks the copy that is there against the hub and replaces it if it differs. Returns its
    /// full path.
    /// </summary>
    /// <exception cref="ModelStoreException">The model cannot be had.</exception>
    public async Task<string> PullAsync(string name, CancellationToken cancellation)
    {
        string path = await DownloadAsync(
            ToReference(name)
                ?? throw new ModelStoreException(
                    $"'{name}' names nothing to download. "
                        + $"Give one of {Names(ModelCatalog.Models.Select(model => model.Name))}, "
                        + "or a repository as OWNER/REPO, OWNER/REPO:QUANTIZATION or OWNER/REPO/FILE.gguf."
                ),
            cancellation
        );
        if (GgufHeader.TryRead(path)?.OtherKind is { } kind)
        {
            observer.Note($"{Path.GetFileName(path)} is {kind}. It will not be taken for a chat model.");
        }

        return path;
    }

    private static HubReference? ToReference(string name) =>
        ModelCatalog.Find(name)?.Source ?? HubReference.Parse(name);

    private static bool IsGguf(string name) => name.EndsWith(".gguf", StringComparison.OrdinalIgnoreCase);

    private static string Names(IEnumerable<string> names) => string.Join(", ", names.Distinct().Take(20));

    private static LocalModel? FindByName(IReadOnlyList<LocalModel> models, string name)
    {
        LocalModel[] found =
        [
            .. models.Where(model =>
                new[]
                {
                    model.Name,
                    GgufNames.Stem(model.RelativePath),
                    Path.GetFileName(model.RelativePath),
                    model.RelativePath,
                }.Contains(name, StringComparer.OrdinalIgnoreCase)
            ),
        ];

        // An earlier folder hides a later one, but within a folder two owners' files of one name are different models.
        LocalModel[] rivals = [.. found.Where(model => model.Folder == found[0].Folder)];
        return rivals.Length <= 1
            ? rivals.FirstOrDefault()
            : rivals.FirstOrDefault(model =>
                model.RelativePath == name || model.RelativePath == ModelCatalog.Find(name)?.Source.ToString()
            )
                ?? throw new ModelStoreException(
                    $"Several models are called '{name}'. "
                        + $"Name one of {Names(rivals.Select(model => model.RelativePath))}."
                );
    }

    private static LocalModel? FindByReference(IReadOnlyList<LocalModel> models, HubReference reference)
    {
        string prefix = reference.Folder + "/";
        ILookup<string, LocalModel> files = models
            .Where(model => model.RelativePath.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
            .ToLookup(model => model.RelativePath[prefix.Length..]);
        return GgufNames.Choose(files.Select(file => file.Key), reference) is [string only]
            ? files[only].First()
            : null;
    }

    private static ModelStoreException NotFound(string name, IReadOnlyList<LocalModel> models)
    {
        if (Directory.Exists(name))
        {
            return new(
                $"'{name}' is a folder, and a model is a GGUF file. "
                    + "Name the file, or put the folder in FORMWORK_MODELS."
            );
        }

        if (name.Contains("://", StringComparison.Ordinal))
        {
            return new(
                "The model is a URL, but not that of a repository or a GGUF file on huggingface.co. "
                    + "Give a GGUF file's path, a name or OWNER/REPO."
            );
        }

        string names = Names(
            models.Select(model => model.Name).Concat(ModelCatalog.Models.Select(model => model.Name))
        );
        return new(
            IsGguf(name) || name.AsSpan().ContainsAny('/', '\\')
                ? $"There is no model file at '{name}'. Check the path, or name one of {names}."
                : $"No model is called '{name}'. "
                    + $"Name one of {names}, a GGUF file's path, or a repository as OWNER/REPO."
        );
    }

    private async Task<string> PullDefaultAsync(CancellationToken cancellation)
    {
        try
        {
            return await DownloadAsync(ModelCatalog.Default.Source, cancellation);
        }
        catch (ModelStoreException error)
        {
            throw new ModelStoreException(
                $"No model is in {string.Join(" or ", options.Folders)}, and the default, "
                    + $"{ModelCatalog.Default.Name}, could not be downloaded. {error.Message}",
                error
            );
        }
    }

    private async Task<string> DownloadAsync(HubReference reference, CancellationToken cancellation)
    {
        using var hub = new HubClient(options, observer);
        HubListing listing = await hub.ListAsync(reference, cancellation);

        // The hub ignores letter case, and a model must not be stored once for each spelling.
        if (reference.Repository.Equals(listing.Id, StringComparison.OrdinalIgnoreCase))
        {
            reference = reference with { Repository = listing.Id };
        }

        IReadOnlyList<HubFile> shards = listing.Select(reference);
        string PathOf(HubFile file) => Path.GetFullPath(Path.Combine(options.Folders[0], reference.Folder, file.Path));
        foreach (HubFile shard in shards)
        {
            await new FileDownload(hub, shard, PathOf(shard), options.RetryDelay, observer).RunAsync(cancellation);
        }

        return PathOf(shards[0]);
    }
}
