namespace Formwork.ModelStore;

/// <summary>Where models are kept, and how the hub is reached.</summary>
internal sealed record ModelStoreOptions
{
    /// <summary>The folders to search, in order. Downloads go to the first.</summary>
    public required IReadOnlyList<string> Folders { get; init; }

    /// <summary>The hub's base URL. It is checked only when a download needs it.</summary>
    public string Endpoint { get; init; } = "https://huggingface.co";

    /// <summary>The access token for private and gated repositories.</summary>
    public string? Token { get; init; }

    /// <summary>Where a token may be saved, for want of <see cref="Token"/>. Only a download reads it.</summary>
    public string? TokenFile { get; init; }

    /// <summary>Forbids every request to the hub.</summary>
    public bool Offline { get; init; }

    /// <summary>Short, so that a network that drops packets is given up on within seconds.</summary>
    public TimeSpan ConnectTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>How long a connection may stay silent. The hub's own client allows the same.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>The pause before the first retry of a transfer. It doubles while no retry gains a byte.</summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// Reads <c>FORMWORK_MODELS</c>, <c>XDG_CACHE_HOME</c>, <c>HF_ENDPOINT</c>, <c>HF_TOKEN</c> and
    /// <c>HF_HUB_OFFLINE</c>.
    /// </summary>
    public static ModelStoreOptions FromEnvironment()
    {
        string[] chosen = EnvironmentVariable
            .Read("FORMWORK_MODELS")
            ?.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            ?? [];
        string[] folders = [.. chosen, Path.Combine(UserCache(), "formwork", "models"), .. BesideCheckout()];
        var options = new ModelStoreOptions
        {
            Folders =
            [
                .. folders.Select(folder => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder))).Distinct(),
            ],
            Token = EnvironmentVariable.Read("HF_TOKEN"),
            TokenFile = HubToken.PathFromEnvironment(),
            Offline = IsOn("HF_HUB_OFFLINE"),
        };
        return EnvironmentVariable.Read("HF_ENDPOINT") is { } endpoint ? options with { Endpoint = endpoint } : options;
    }

    /// <summary>Reads a switch as huggingface_hub does.</summary>
    public static bool IsOn(string variable) =>
        EnvironmentVariable.Read(variable)?.ToUpperInvariant() is "1" or "ON" or "YES" or "TRUE";

    private static string UserCache()
    {
        static string Special(Environment.SpecialFolder folder) =>
            Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);

        return EnvironmentVariable.Read("XDG_CACHE_HOME")
            ?? (
                OperatingSystem.IsWindows()
                    ? Special(Environment.SpecialFolder.LocalApplicationData)
                    : Path.Combine(
                        Special(Environment.SpecialFolder.UserProfile),
                        OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache"
                    )
            );
    }

    private static string[] BesideCheckout()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Formwork.slnx")))
            {
                return [Path.Combine(folder.FullName, "..", "shared", "models")];
            }
        }

        return [];
    }
}
