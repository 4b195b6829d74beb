namespace Formwork.Sandbox;

/// <summary>Fetches a package from the registry that npm would use. It needs neither npm nor Node.</summary>
internal static class NpmRegistry
{
    private const string Public = "https://registry.npmjs.org/";
    private const int MaxBytes = 100_000_000;

    /// <exception cref="IOException">The registry does not give it.</exception>
    public static async Task<byte[]> FetchAsync(string name, string version)
    {
        string registry = (Setting("registry") ?? Public).TrimEnd('/') + "/";
        if (!Uri.TryCreate(registry, UriKind.Absolute, out Uri? root) || root.Scheme is not ("http" or "https"))
        {
            throw new IOException($"npm's registry setting is no web address. Correct it, or set it to {Public}.");
        }

        using var client = new HttpClient
        {
            Timeout = TimeSpan.FromMinutes(10),
            MaxResponseContentBufferSize = MaxBytes,
        };
        if (Setting($"//{root.Authority}{root.AbsolutePath}:_authToken") is { } token)
        {
            client.DefaultRequestHeaders.TryAddWithoutValidation("Authorization", $"Bearer {token}");
        }

        try
        {
            return await client.GetByteArrayAsync(new Uri(root, $"{name}/-/{name}-{version}.tgz"));
        }
        catch (Exception fault) when (fault is HttpRequestException or TaskCanceledException)
        {
            throw new IOException(
                $"Cannot fetch {name} {version} from the npm registry at {root.Authority}: "
                    + $"{fault.Message.TrimEnd('.')}. Try again, or name another registry in NPM_CONFIG_REGISTRY."
            );
        }
    }

    /// <summary>From the environment, or else the user's <c>.npmrc</c>.</summary>
    private static string? Setting(string key)
    {
        string file = Variable("userconfig")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".npmrc");
        string? value = Variable(key)
            ?? (File.Exists(file) ? File.ReadLines(file) : [])
                .Select(line => line.Split('=', 2, StringSplitOptions.TrimEntries))
                .LastOrDefault(pair => pair.Length == 2 && pair[0] == key)
                ?[1].Trim('"', '\'');
        return value is ['$', '{', .. var variable, '}'] ? Environment.GetEnvironmentVariable(variable) : value;
    }

    private static string? Variable(string key) =>
        new[] { $"npm_config_{key}", $"NPM_CONFIG_{key.ToUpperInvariant()}" }
            .Select(Environment.GetEnvironmentVariable)
            .FirstOrDefault(value => !string.IsNullOrWhiteSpace(value));
}
