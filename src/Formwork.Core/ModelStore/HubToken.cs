namespace Formwork.ModelStore;

/// <summary>Finds the token that <c>hf auth login</c> saved, where huggingface_hub keeps it.</summary>
internal static class HubToken
{
    /// <summary>No token is nearly this long.</summary>
    private const int MaxBytes = 16_384;

    /// <summary>Its file, or null if the user has turned its use off.</summary>
    public static string? PathFromEnvironment()
    {
        // It is ~/.cache on every system.
        string home = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile,
            Environment.SpecialFolderOption.DoNotVerify
        );
        string path = EnvironmentVariable.Read("HF_TOKEN_PATH")
            ?? Path.Combine(
                EnvironmentVariable.Read("HF_HOME")
                    ?? Path.Combine(
                        EnvironmentVariable.Read("XDG_CACHE_HOME") ?? Path.Combine(home, ".cache"),
                        "huggingface"
                    ),
                "token"
            );
        return ModelStoreOptions.IsOn("HF_HUB_DISABLE_IMPLICIT_TOKEN") ? null
            : path is ['~', '/' or '\\', ..] ? Path.Combine(home, path[2..])
            : path;
    }

    /// <summary>Null if the file is missing or holds no token.</summary>
    public static string? Read(string? path)
    {
        try
        {
            string token =
                path is not null && new FileInfo(path).Length is > 0 and <= MaxBytes
                    ? File.ReadAllText(path).Trim()
                    : "";
            return token.Length > 0 && IsWellFormed(token) ? token : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static bool IsWellFormed(string token) => !token.AsSpan().ContainsAnyExceptInRange('!', '~');
}
