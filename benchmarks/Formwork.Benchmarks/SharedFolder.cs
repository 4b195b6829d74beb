namespace Formwork.Benchmarks;

/// <summary>The <c>shared</c> folder beside the checkout, which holds the data sets and the test model.</summary>
internal static class SharedFolder
{
    public static string Find(string relativePath)
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            string path = Path.Combine(folder.FullName, "shared", relativePath);
            if (Path.Exists(path))
            {
                return path;
            }
        }

        throw new UsageException($"../shared/{relativePath} is not beside the checkout.");
    }
}
