using System.Runtime.InteropServices;
using Formwork.AddOns;
using Formwork.Cli.Terminal;
using Formwork.Library.Opening;
using Formwork.ModelStore;

namespace Formwork.Cli.Doctor;

/// <summary>Looks for each part as the other commands do, but loads no weights and uses no network.</summary>
internal static class Examination
{
    /// <param name="name">The model that the user names, if any.</param>
    /// <param name="cancellation">Ctrl-C or SIGTERM.</param>
    public static async Task<IReadOnlyList<Finding>> RunAsync(string? name, CancellationToken cancellation)
    {
        ModelStoreOptions store = ModelStoreOptions.FromEnvironment() with { Offline = true };
        var finder = new ModelFinder(store, new DownloadDisplay());
        ModelKind kind = ModelOpener.KindOf(name);
        (Finding model, string? path) = kind switch
        {
            // The URL is not repeated: it may hold a key, and this report gets pasted into others.
            ModelKind.Remote => (new Finding("model", Health.Ok, "A remote engine, which was not contacted."), null),
            ModelKind.Sample => (new Finding("model", Health.Warning, "sample, whose values are made up."), null),
            _ => await FindModelAsync(finder, name, cancellation),
        };
        Finding backend = Backend(isNeeded: kind == ModelKind.Local);
        return
        [
            backend,
            Folders(store, finder.List().Count),
            model,
            .. path is null ? [] : new[] { Projector(path) },
            Memory(backend.State == Health.Ok ? path : null),
            .. AddOn.All.Select(Installed),
        ];
    }

    private static Finding Backend(bool isNeeded)
    {
        try
        {
            return new(
                "backend",
                Health.Ok,
                $"llama.cpp on {RuntimeInformation.RuntimeIdentifier}, with "
                    + (
                        LocalRuntime.HasGpu()
                            ? "a GPU."
                            : "no GPU. To use one, build with -p:FormworkBackend=Cuda12 or Vulkan."
                    )
            );
        }
        catch (ModelException fault)
        {
            return new("backend", isNeeded ? Health.Fault : Health.Warning, fault.Message);
        }
    }

    private static Finding Folders(ModelStoreOptions store, int count) =>
        new(
            "models",
            count > 0 ? Health.Ok : Health.Absent,
            $"{count} in {string.Join(", ", store.Folders)}. "
                + (count > 0 ? "'formwork models' lists them." : "FORMWORK_MODELS can name another folder.")
        );

    private static async Task<(Finding, string?)> FindModelAsync(
        ModelFinder finder,
        string? name,
        CancellationToken cancellation
    )
    {
        try
        {
            string path = await finder.FindAsync(name, cancellation);
            string? fault = (GgufHeader.TryRead(path), LocalModel.BytesOf(path)) switch
            {
                (null, _) => $"{path} cannot be read as a GGUF file. Download it again.",
                ({ OtherKind: { } other }, _) => $"{path} is {other}. Name a chat model.",
                (_, null) => $"{path} is one of several shards, and another is missing. Download it again.",
                _ => null,
            };
            return fault is null
                ? (new("model", Health.Ok, $"{path} ({ByteSize.Format(LocalModel.BytesOf(path) ?? 0)})"), path)
                : (new("model", Health.Fault, fault), null);
        }
        catch (ModelStoreException) when (CanBePulled(name))
        {
            name ??= ModelCatalog.Default.Name;
            string size = ModelCatalog.Find(name) is { } listed ? $" ({ByteSize.Format(listed.RoughBytes)})" : "";
            string text = $"{name}{size} is not downloaded yet. Run 'formwork pull {name}', or name a GGUF file.";
            return (new("model", Health.Absent, text), null);
        }
        catch (ModelStoreException fault)
        {
            return (new("model", Health.Fault, fault.Message), null);
        }
    }

    private static bool CanBePulled(string? name) =>
        name is null
        || ModelCatalog.Find(name) is not null
        || (
            HubReference.Parse(name) is { } reference
            && !Directory.Exists(name.Split('/')[0])
            && (reference.File is not null || !name.EndsWith(".gguf", StringComparison.OrdinalIgnoreCase))
        );

    private static Finding Projector(string modelPath) =>
        Projectors.Beside(modelPath) is { } path
            ? new("projector", Health.Ok, path)
            : new(
                "projector",
                Health.Absent,
                "The model reads only text. If it was trained on pictures or sound, put its mmproj*.gguf beside it."
            );

    private static Finding Memory(string? modelPath) =>
        modelPath is not null && LocalRuntime.FindMemoryShortage(modelPath) is { } shortage
            ? new("memory", Health.Warning, shortage)
            : new("memory", Health.Ok, ByteSize.Format(LocalRuntime.AvailableMemory()));

    private static Finding Installed(AddOn addOn) =>
        addOn.Find() switch
        {
            null => new(addOn.Name, Health.Absent, addOn.Remedy),
            var path when File.Exists(path) => new(addOn.Name, Health.Ok, Path.GetFullPath(path)),
            var path => new(
                addOn.Name,
                Health.Fault,
                $"{addOn.Variable} names {path}, which is not a file. Give the program's path, or unset it."
            ),
        };
}
