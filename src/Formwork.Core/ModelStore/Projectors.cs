using System.Text.RegularExpressions;

namespace Formwork.ModelStore;

/// <summary>
/// Finds a model's projector: the file that lets it see or hear. Another model's may load and give nonsense, so only a
/// name that says whose it is will do.
/// </summary>
internal static partial class Projectors
{
    /// <summary>What a user gives to run a model without the projector that lies beside it.</summary>
    public const string None = "none";

    private static readonly string[] Preferred = ["-F16", ".F16", "BF16", "Q8_0"];

    /// <summary>The full path of the projector in a model's folder, or null if it has none.</summary>
    public static string? Beside(string modelPath)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(modelPath))!;
        IEnumerable<string> files = Directory.Exists(folder)
            ? Directory.EnumerateFiles(
                folder,
                "*.gguf",
                new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive }
            )
            : [];
        return Choose(Path.Combine(folder, Path.GetFileName(modelPath)), files);
    }

    /// <summary>
    /// The projector that has the model's name, or else one with no name where every model beside it has the same.
    /// </summary>
    public static string? Choose(string model, IEnumerable<string> paths)
    {
        string[] beside = [.. paths.Where(path => Path.GetDirectoryName(path) == Path.GetDirectoryName(model))];
        string name = NameOf(model);
        bool isAlone = beside.Where(GgufNames.IsModel).All(path => NameOf(path) == name);
        return beside
            .Where(path =>
                path != model
                && path.EndsWith(".gguf", StringComparison.OrdinalIgnoreCase)
                && Path.GetFileName(path).Contains("mmproj", StringComparison.OrdinalIgnoreCase)
                && (NameOf(path) == name || (isAlone && NameOf(path).Length == 0))
            )
            .OrderBy(path => NameOf(path) != name)
            .ThenBy(path =>
                Preferred
                    .TakeWhile(kind => !GgufNames.Stem(path).EndsWith(kind, StringComparison.OrdinalIgnoreCase))
                    .Count()
            )
            .ThenBy(path => path, StringComparer.Ordinal)
            .FirstOrDefault();
    }

    private static string NameOf(string path) => Incidental().Replace(GgufNames.Stem(path), "").ToUpperInvariant();

    /// <summary>All of a file's name that does not say which model it is, such as its quantization.</summary>
    [GeneratedRegex(
        @"(?<![a-z0-9])(mmproj|model|ud|i1|b?fp?(16|32)|mxfp4\w*|[it]?q[1-8]\w*)(?![a-z0-9])|[^a-z0-9]",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Incidental();
}
