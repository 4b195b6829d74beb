namespace Formwork.ModelStore;

/// <summary>A model that can be pulled by a short name.</summary>
/// <param name="Name">The short name.</param>
/// <param name="Source">Its file on the hub.</param>
/// <param name="RoughBytes">Its size, for display. A download takes the true size from the hub.</param>
internal sealed record CatalogModel(string Name, HubReference Source, long RoughBytes);

/// <summary>
/// The short names. Each model is ungated, under Apache-2.0, and published as GGUF by its makers or by llama.cpp's.
/// </summary>
internal static class ModelCatalog
{
    /// <summary>The largest that leaves room for a long context on a laptop with 8 GB of memory.</summary>
    public static CatalogModel Default { get; } = Qwen3("4B", "Q4_K_M", 2_500_000_000);

    public static IReadOnlyList<CatalogModel> Models { get; } =
    [
        Qwen3("0.6B", "Q8_0", 639_000_000),
        Qwen3("1.7B", "Q8_0", 1_830_000_000),
        Default,
        Qwen3("8B", "Q4_K_M", 5_030_000_000),
        // One that sees and one that hears. Their sizes include their projectors.
        new(
            "qwen3-vl-4b",
            new("Qwen/Qwen3-VL-4B-Instruct-GGUF") { File = "Qwen3VL-4B-Instruct-Q4_K_M.gguf" },
            3_300_000_000
        ),
        new(
            "voxtral-3b",
            new("ggml-org/Voxtral-Mini-3B-2507-GGUF") { File = "Voxtral-Mini-3B-2507-Q4_K_M.gguf" },
            3_200_000_000
        ),
    ];

    public static CatalogModel? Find(string name) =>
        Models.FirstOrDefault(model => model.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static CatalogModel Qwen3(string size, string quantization, long roughBytes) =>
        new(
            $"qwen3-{size.ToLowerInvariant()}",
            new HubReference($"Qwen/Qwen3-{size}-GGUF") { File = $"Qwen3-{size}-{quantization}.gguf" },
            roughBytes
        );
}
