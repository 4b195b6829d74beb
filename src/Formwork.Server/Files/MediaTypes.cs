using System.Text;
using Formwork.Documents;
using Formwork.Server.Wire;
using Formwork.Text;
using Microsoft.Net.Http.Headers;

namespace Formwork.Server.Files;

/// <summary>Which kinds of file a model can be shown, and how their bytes become text.</summary>
internal static class MediaTypes
{
    public const string Unknown = "application/octet-stream";

    public const string JsonLines = "application/jsonl";

    private const string CharsetExample = "a MIME type that ends in '; charset=windows-1252'";

    /// <summary>
    /// Text under <c>application/</c>. With the last two the bytes decide: Windows labels every CSV file as Excel's.
    /// </summary>
    private static readonly HashSet<string> TextSubtypes = new(
        [
            "json",
            "jsonl",
            "x-ndjson",
            "xml",
            "yaml",
            "x-yaml",
            "toml",
            "csv",
            "sql",
            "javascript",
            "x-javascript",
            "typescript",
            "x-typescript",
            "x-python",
            "x-python-code",
            "x-sh",
            "octet-stream",
            "vnd.ms-excel",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>Google's guide to batches uploads a file whose type is just <c>jsonl</c>.</summary>
    public static string Normalize(string type) =>
        type.ToUpperInvariant() is "JSONL" or "JSON" or "APPLICATION/JSONLINES" or "APPLICATION/X-JSONLINES"
            ? JsonLines
            : type;

    /// <summary>A MIME type as a model is given it, if it is a picture, a sound or a film. Otherwise null.</summary>
    public static string? MediaType(string? mimeType) =>
        MediaPart.KindOf(mimeType) != MediaKinds.None
        && mimeType!.Length <= 255
        && Ascii.IsValid(mimeType)
        && MediaTypeHeaderValue.TryParse(mimeType, out MediaTypeHeaderValue? parsed)
            ? parsed.MediaType.Value!.ToLowerInvariant()
            : null;

    /// <exception cref="ApiException">It is no MIME type, or one that has no text to read.</exception>
    public static void RequireText(string mimeType, string field)
    {
        if (
            mimeType.Length > 255
            || !Ascii.IsValid(mimeType)
            || !MediaTypeHeaderValue.TryParse(mimeType, out MediaTypeHeaderValue? parsed)
        )
        {
            throw ApiException.Invalid(
                $"{ApiException.Quote(mimeType)} is not a MIME type. Give one such as text/plain.",
                field
            );
        }

        bool isText = parsed.Type.Value?.ToUpperInvariant() switch
        {
            "TEXT" => true,
            "APPLICATION" => TextSubtypes.Contains(parsed.SubType.ToString())
                || parsed.Suffix.Value?.ToUpperInvariant() is "JSON" or "XML" or "YAML",
            _ => false,
        };
        if (!isText && !DocumentTypes.MediaTypes.Contains(parsed.MediaType.ToString()))
        {
            throw ApiException.Unsupported(
                MediaType(mimeType) is not null
                    ? $"Formwork does not support {parsed.MediaType} files here. Send media in a turn of the user's."
                    : $"Formwork does not support {parsed.MediaType} files, only pictures, sound, film, "
                        + $"{DocumentTypes.Names}. Send the file's text instead.",
                field
            );
        }

        _ = CharsetOf(mimeType, field);
    }

    /// <summary>
    /// Reads bytes in the encoding that they show, or else in their MIME type's charset, or else as UTF-8.
    /// </summary>
    /// <exception cref="ApiException">They are not text in that encoding.</exception>
    public static string Decode(byte[] bytes, string name, string? mimeType, string? field)
    {
        try
        {
            return TextDecoder.Decode(bytes, name, CharsetOf(mimeType, field), CharsetExample);
        }
        catch (TextException fault)
        {
            throw ApiException.Invalid(fault.Message, field);
        }
    }

    /// <summary>
    /// Reads a file of any kind that has text. An empty one is refused: a model would make its answer up.
    /// </summary>
    /// <exception cref="ApiException">It cannot be read.</exception>
    public static Document ReadFile(
        byte[] bytes,
        string name,
        string? mimeType,
        string? field,
        CancellationToken cancellationToken
    )
    {
        try
        {
            // The type decides, and not the name, so that an upload reads the same whenever it is used.
            var options = new ReadOptions
            {
                LegacyEncoding = CharsetOf(mimeType, field),
                EncodingExample = CharsetExample,
                MediaType = mimeType ?? Unknown,
            };
            Document document = DocumentReader.Read(bytes, name, options, cancellationToken);
            return string.IsNullOrWhiteSpace(document.Text)
                ? throw ApiException.Invalid("The file is empty. Check how it was saved or read.", field)
                : document;
        }
        catch (TextException fault)
        {
            throw ApiException.Invalid(fault.Message, field);
        }
    }

    private static Encoding? CharsetOf(string? mimeType, string? field) =>
        MediaTypeHeaderValue.TryParse(mimeType, out MediaTypeHeaderValue? parsed)
        && HeaderUtilities.RemoveQuotes(parsed.Charset).Value is { Length: > 0 } name
            ? name.Equals("utf8", StringComparison.OrdinalIgnoreCase)
                ? Encoding.UTF8
                : TextDecoder.FindEncoding(name)
                    ?? throw ApiException.Invalid(
                        $"The charset {ApiException.Quote(name)} is not known. "
                            + "Give one such as utf-8, windows-1252 or shift_jis.",
                        field
                    )
            : null;
}
