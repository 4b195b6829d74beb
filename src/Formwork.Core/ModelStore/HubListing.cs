using System.Text.Json.Serialization;

namespace Formwork.ModelStore;

/// <summary>One file at one commit, so that its bytes cannot change during a download.</summary>
internal sealed record HubFile(string Repository, string Commit, string Path, long Bytes, string Sha256);

/// <summary>The hub's answer to <c>GET /api/models/{repository}?blobs=true</c>.</summary>
internal sealed record HubListing(string Sha, IReadOnlyList<HubListing.Sibling?> Siblings, string? Id = null)
{
    /// <summary>The files of the model that a reference means: one, or all its shards, and then any projector.</summary>
    /// <exception cref="ModelStoreException">The reference means no model here, or several.</exception>
    public IReadOnlyList<HubFile> Select(HubReference reference)
    {
        // The names become paths on this machine, and a mirror is not trusted with those.
        Dictionary<string, LargeFile?> files = Siblings
            .OfType<Sibling>()
            .Where(sibling => GgufNames.IsSafePath(sibling.Rfilename))
            .DistinctBy(sibling => sibling.Rfilename)
            .ToDictionary(sibling => sibling.Rfilename, sibling => sibling.Lfs);
        IReadOnlyList<string> chosen = GgufNames.Choose(files.Keys, reference);
        if (chosen.Count != 1)
        {
            throw NoSingleModel(
                reference,
                chosen.Count > 1 ? chosen : [.. files.Keys.Where(GgufNames.IsModel)],
                ambiguous: chosen.Count > 1
            );
        }

        return
        [
            .. GgufNames
                .Shards(chosen[0])
                .Concat(Projectors.Choose(chosen[0], files.Keys) is { } projector ? [projector] : [])
                .Select(path =>
                    files.GetValueOrDefault(path) is { Size: > 0, Sha256.Length: 64 } file
                    && file.Sha256.All(char.IsAsciiHexDigit)
                        ? new HubFile(reference.Repository, Sha, path, file.Size, file.Sha256.ToLowerInvariant())
                        : throw new ModelStoreException(
                            $"The hub lists no SHA-256 for {reference.Folder}/{path}, so a download could not "
                                + "be checked. "
                                + "If the repository is gated, ask for access and set HF_TOKEN. "
                                + "Otherwise download the file yourself and give its path."
                        )
                ),
        ];
    }

    private static ModelStoreException NoSingleModel(
        HubReference reference,
        IReadOnlyList<string> models,
        bool ambiguous
    ) =>
        new(
            models.Count == 0
                ? $"{reference.Folder} has no GGUF model. Look for a conversion of it, which is usually called "
                    + $"{reference.Repository.Split('/')[1]}-GGUF."
                : $"{reference} matches {(ambiguous ? "several models" : "no model")}. Name one as "
                    + $"{reference.Folder}/FILE, where FILE is one of {string.Join(", ", models.Take(40))}."
        );

    internal sealed record Sibling(string Rfilename, LargeFile? Lfs = null);

    internal sealed record LargeFile(string Sha256, long Size);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(HubListing))]
internal sealed partial class HubJsonContext : JsonSerializerContext;
