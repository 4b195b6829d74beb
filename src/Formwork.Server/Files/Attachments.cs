using System.Text.RegularExpressions;
using Formwork.Documents;
using Formwork.Server.Wire;

namespace Formwork.Server.Files;

/// <summary>Turns the files of one request, inline or uploaded, into text.</summary>
internal sealed partial class Attachments(
    FileStore files,
    string owner,
    long maxBytes,
    Action<long> reserveMemory,
    Warnings warnings,
    CancellationToken cancellationToken
)
{
    /// <summary>As many as Vertex takes.</summary>
    private const int MaxUploadedFiles = 3000;

    private long _bytes;
    private int _count;

    public DocumentPart Inline(WireValue data, WireValue mimeType) =>
        ToText(mimeType: TypeOf(mimeType), bytes: data.Base64(), name: "file", field: data.Path);

    /// <summary>Reads an uploaded file by its name or its URI. The URI's host is never called.</summary>
    public DocumentPart Uploaded(WireValue uri, WireValue mimeType)
    {
        (StoredFile file, byte[] bytes) = Load(uri);
        return Uploaded(file, bytes, uri, mimeType);
    }

    private DocumentPart Uploaded(StoredFile file, byte[] bytes, WireValue uri, WireValue mimeType)
    {
        string? givenType = TypeOf(mimeType);

        // The upload was checked under its own type, which a request overrules only to name a charset.
        return ToText(
            bytes,
            file.Name,
            givenType?.Contains("charset", StringComparison.OrdinalIgnoreCase) == true ? givenType : file.MimeType,
            uri.Path
        ) with
        {
            Name = file.DisplayName,
        };
    }

    /// <summary>An uploaded file's bytes, by its name or its URI.</summary>
    public (StoredFile File, byte[] Bytes) Load(WireValue uri)
    {
        StoredFile file = FileName().Match(uri.RequiredText()) is { Success: true } name
            ? files.Get(owner, name.Groups[1].Value)
            : throw ApiException.Unsupported(
                "Formwork does not support files from other URLs or from Cloud Storage. "
                    + "Upload the file to this server, or send it inline.",
                uri.Path
            );
        return (file, Load(file, uri));
    }

    /// <summary>Counts text that the request brings in beyond its own size.</summary>
    public void Count(long length)
    {
        if ((_bytes += length) > maxBytes)
        {
            throw ApiException.TooLarge("The size of the text that the request brings in", maxBytes);
        }

        reserveMemory(length);
    }

    private static string? TypeOf(WireValue mimeType)
    {
        if (mimeType.Text() is not { Length: > 0 } type)
        {
            return null;
        }

        MediaTypes.RequireText(type, mimeType.Path);
        return type;
    }

    private DocumentPart ToText(byte[] bytes, string name, string? mimeType, string field)
    {
        Document document = MediaTypes.ReadFile(bytes, name, mimeType, field, cancellationToken);

        // A compressed file can hold far more text than it has bytes.
        Count(Math.Max(0, document.Text.Length - bytes.Length));
        foreach (string warning in document.Warnings)
        {
            warnings.Add(field, warning);
        }

        return new DocumentPart(document.Text) { MediaType = mimeType };
    }

    private byte[] Load(StoredFile file, WireValue uri)
    {
        if ((_bytes += file.Size) > maxBytes)
        {
            throw ApiException.TooLarge("The size of the request's files", maxBytes);
        }

        if (++_count > MaxUploadedFiles)
        {
            throw uri.Invalid($"A request may name at most {MaxUploadedFiles} files. Send fewer.");
        }

        reserveMemory(file.Size);
        byte[] bytes = new byte[file.Size];
        using (FileStream stream = files.OpenToRead(file))
        {
            stream.ReadExactly(bytes);
        }

        return bytes;
    }

    [GeneratedRegex(@"^(?:https?://[^?#]{1,1000}/v1(?:beta|alpha)?/)?(?:files/|(?=file-))([a-z0-9-]{1,40})\z")]
    private static partial Regex FileName();

    [GeneratedRegex("^data:([^,]{1,255});base64,")]
    private static partial Regex DataUrlStart();
}
