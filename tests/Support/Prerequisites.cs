namespace Formwork.Testing;

/// <summary>
/// What some tests need beyond the SDK. A missing part skips the test, except in CI, where it fails it.
/// </summary>
internal static class Prerequisites
{
    public static string RepositoryRoot { get; } = FindRepositoryRoot();

    /// <summary>The full path of a file or folder in the <c>shared</c> folder beside the checkout.</summary>
    public static string Shared(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", relativePath));
        Require(Path.Exists(path), $"../shared/{relativePath} is not beside the checkout.");
        return path;
    }

    /// <summary>The full path of a folder of the checkout whose npm packages are installed.</summary>
    public static string NodePackages(string folder)
    {
        string path = Path.Combine(RepositoryRoot, folder);
        Require(Directory.Exists(Path.Combine(path, "node_modules")), $"Run 'npm ci' in {folder}.");
        return path;
    }

    public static void Require(bool present, string whatIsMissing)
    {
        Assert.False(!present && Environment.GetEnvironmentVariable("CI") == "true", whatIsMissing);
        Assert.SkipUnless(present, whatIsMissing);
    }

    private static string FindRepositoryRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Formwork.slnx")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
