namespace Formwork.Testing;

/// <summary>What a released program wrote, from <c>tests/Released</c>.</summary>
internal static class Released
{
    public static string PathOf(string name) => Path.Combine(Prerequisites.RepositoryRoot, "tests", "Released", name);

    /// <summary>Copies a folder's files, since opening them may change them.</summary>
    public static void Copy(string folder, string target)
    {
        foreach (string file in Directory.GetFiles(PathOf(folder), "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(target, Path.GetRelativePath(PathOf(folder), file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }
}
