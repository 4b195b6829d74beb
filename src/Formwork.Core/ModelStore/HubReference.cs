using System.Text.RegularExpressions;

namespace Formwork.ModelStore;

/// <summary>A model on the hub.</summary>
/// <param name="Repository">As <c>owner/name</c>.</param>
internal sealed partial record HubReference(string Repository)
{
    /// <summary>A branch, tag or commit; null for the main branch.</summary>
    public string? Revision { get; init; }

    /// <summary>A path within the repository.</summary>
    public string? File { get; init; }

    /// <summary>Picks a file by a part of its name, such as <c>Q8_0</c>.</summary>
    public string? Quantization { get; init; }

    /// <summary>Where the repository's files are kept, relative to a model folder.</summary>
    public string Folder => Revision is null ? Repository : $"{Repository}@{Revision}";

    /// <summary>
    /// Reads <c>owner/name[@revision][:quantization | /file.gguf]</c>, or the address of a repository or a file on
    /// huggingface.co. Null for anything else.
    /// </summary>
    public static HubReference? Parse(string text)
    {
        Match match = WebAddress().Match(text);
        bool isWebAddress = match.Success;
        if (!isWebAddress && !(match = ShortForm().Match(text)).Success)
        {
            return null;
        }

        string? Part(string name) => match.Groups[name].Success ? match.Groups[name].Value : null;
        string? file = isWebAddress && Part("file") is { } escaped ? Uri.UnescapeDataString(escaped) : Part("file");
        return file is not null && !GgufNames.IsSafePath(file)
            ? null
            : new HubReference(match.Groups["repository"].Value)
            {
                Revision = Part("revision") is "main" ? null : Part("revision"),
                File = file,
                Quantization = Part("quantization"),
            };
    }

    public override string ToString() =>
        Folder
        + (
            File is not null ? $"/{File}"
            : Quantization is not null ? $":{Quantization}"
            : ""
        );

    // The hub's rule for an owner or a repository. It cannot start with a dot, so it never climbs out of a folder.
    private const string Word = "[A-Za-z0-9_][A-Za-z0-9_.-]{0,95}";
    private const string Start = $"(?<repository>{Word}/{Word})";
    private const string Tag = $"(:(?<quantization>{Word}))";
    private const string GgufFile = @"(?<file>[^?#]+\.(?i:gguf))";

    [GeneratedRegex($@"^{Start}(@(?<revision>{Word}))?({Tag}|/{GgufFile})?\z")]
    private static partial Regex ShortForm();

    [GeneratedRegex(
        $@"^(https://)?(huggingface\.co|hf\.co)/{Start}({Tag}|/tree/(?<revision>{Word})|/(blob|resolve)/(?<revision>{Word})/{GgufFile})?/?([?#].*)?\z"
    )]
    private static partial Regex WebAddress();
}
