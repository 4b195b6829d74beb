using System.Globalization;
using System.Text.RegularExpressions;

namespace Formwork.ModelStore;

/// <summary>
/// What llama.cpp's naming conventions say about a file. Paths here are relative, with forward slashes.
/// </summary>
internal static partial class GgufNames
{
    // Q4_K_M is the usual balance of size and quality, and what llama.cpp and Ollama pick too.
    private static readonly string[] PreferredQuantizations = ["Q4_K_M", "Q4_K_S", "Q4_0", "Q5_K_M", "Q6_K", "Q8_0"];

    /// <summary>
    /// Whether a file is a model or its first shard, and not a projector, a draft head, an importance matrix or a later
    /// shard.
    /// </summary>
    public static bool IsModel(string path) =>
        path.EndsWith(".gguf", StringComparison.OrdinalIgnoreCase)
        && !Companion().IsMatch(Path.GetFileName(path))
        && Shards(path)[0] == path;

    /// <summary>Every file of the model that a file belongs to, in order.</summary>
    public static IReadOnlyList<string> Shards(string path)
    {
        Match match = Shard().Match(path);
        int count = match.Success ? int.Parse(match.Groups["count"].ValueSpan, CultureInfo.InvariantCulture) : 0;
        return count == 0
            ? [path]
            :
            [
                .. Enumerable
                    .Range(1, count)
                    .Select(number =>
                        string.Create(
                            CultureInfo.InvariantCulture,
                            $"{path[..match.Index]}-{number:D5}-of-{count:D5}{Path.GetExtension(path)}"
                        )
                    ),
            ];
    }

    /// <summary>A file's name without its folder, shard number and extension.</summary>
    public static string Stem(string path) => Path.GetFileNameWithoutExtension(Shard().Replace(path, ".gguf"));

    /// <summary>Whether a path stays inside the folder that it is joined to, on every system.</summary>
    public static bool IsSafePath(string path) =>
        !path.Any(character => character is '\\' or ':' || char.IsControl(character))
        && path.Split('/').All(part => part.Trim(' ', '.').Length > 0);

    /// <summary>
    /// The models among a repository's files that a reference may mean. Exactly one, unless it is wrong or ambiguous.
    /// </summary>
    public static IReadOnlyList<string> Choose(IEnumerable<string> paths, HubReference reference)
    {
        if (reference.File is { } file)
        {
            string first = Shards(file)[0];
            string[] alike = [.. paths.Where(path => path.Equals(first, StringComparison.OrdinalIgnoreCase))];
            return alike.Contains(first) ? [first] : alike;
        }

        string[] models = [.. paths.Where(IsModel)];
        string[] likely = [.. models.Where(path => !Doubtful().IsMatch(path))];
        if (reference.Quantization is { } quantization)
        {
            return WithQuantization(likely.Length > 0 ? likely : models, quantization);
        }

        models = likely.Length > 0 ? likely : models;
        return PreferredQuantizations
            .Select(preferred => WithQuantization(models, preferred))
            .FirstOrDefault(found => found.Length > 0)
            ?? models;
    }

    // An underscore is no boundary: Q4_K must not find Q4_K_M, nor F16 find BF16.
    private static string[] WithQuantization(string[] models, string quantization) =>
        [
            .. models.Where(path =>
                $"-{Stem(path)}-"
                    .Replace('.', '-')
                    .Contains($"-{quantization.Replace('.', '-')}-", StringComparison.OrdinalIgnoreCase)
            ),
        ];

    [GeneratedRegex(@"-[0-9]{5}-of-(?<count>[0-9]{5})\.gguf\z", RegexOptions.IgnoreCase)]
    private static partial Regex Shard();

    [GeneratedRegex(
        @"mmproj|^(mtp|eagle3|dflash|dspark|ggml-vocab)-|^imatrix|imatrix\.gguf\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Companion();

    /// <summary>
    /// Words that mark a companion beside a plainly named model. A whole model may have them too, as one does that
    /// keeps its draft head within it.
    /// </summary>
    [GeneratedRegex(
        @"(?<![a-z])(mtp|draft|eagle3?|dflash|projector|lora|embed(dings?)?|embeddinggemma|rerank(er)?)(?![a-z])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Doubtful();
}
