using Formwork.Text;

namespace Formwork.Documents.Inputs;

/// <summary>A file to read.</summary>
/// <param name="Path">Its path as the user would write it, or <see cref="StdinPath"/>.</param>
/// <param name="InnerPath">
/// Its path within the folder that the user named, which is the same wherever that folder is.
/// </param>
/// <param name="Error">Why it is known not to be readable.</param>
internal sealed record InputFile(string Path, string InnerPath, string? Error = null)
{
    public const string StdinPath = "-";

    public string Name => Path == StdinPath ? "stdin" : Path;

    public static TextException Unreadable(string name, Exception fault) =>
        new($"Cannot read {name}: {fault.GetBaseException().Message.TrimEnd('.')}.");

    /// <summary>
    /// Opens it for seeking. What comes through a pipe is copied to a file that goes away with the stream.
    /// </summary>
    /// <exception cref="TextException">It cannot be opened.</exception>
    public (Stream Stream, bool IsPipe) Open()
    {
        try
        {
            Stream stream =
                Error is not null ? throw new TextException(Error)
                : Path == StdinPath ? Console.OpenStandardInput()
                : new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            if (stream.CanSeek)
            {
                return (stream, false);
            }

            using (stream)
            {
                var copy = new FileStream(
                    System.IO.Path.GetTempFileName(),
                    FileMode.Open,
                    FileAccess.ReadWrite,
                    FileShare.Delete
                );

                // An open file outlives its name, so that even a kill leaves nothing behind.
                File.Delete(copy.Name);
                stream.CopyTo(copy);
                copy.Position = 0;
                return (copy, true);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(Name, fault);
        }
    }

    /// <summary>The whole of a document.</summary>
    /// <exception cref="TextException">It cannot be read, or is too large.</exception>
    public byte[] ReadBytes()
    {
        using Stream stream = Open().Stream;
        return ReadBytes(stream);
    }

    /// <inheritdoc cref="ReadBytes()"/>
    public byte[] ReadBytes(Stream opened)
    {
        try
        {
            return opened.Length <= Limits.MaxDocumentBytes
                ? FileKinds.Head(opened, Limits.MaxDocumentBytes)
                : throw Limits.TooLarge(Name);
        }
        catch (IOException fault)
        {
            throw Unreadable(Name, fault);
        }
    }
}
