namespace Formwork.Llama;

/// <summary>Tells the usual ways in which a path is no model, which llama.cpp reports all alike.</summary>
internal static class GgufFile
{
    /// <exception cref="ModelException">The file cannot be read, or does not start as a GGUF does.</exception>
    public static void Check(string path)
    {
        if (!File.Exists(path))
        {
            throw new ModelException(
                Directory.Exists(path)
                    ? $"The model {path} is a folder. Name a .gguf file in it."
                    : $"The model {path} does not exist. Check the path, or see `formwork models`."
            );
        }

        Span<byte> start = stackalloc byte[32];
        try
        {
            using FileStream file = File.OpenRead(path);
            start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new ModelException($"The model {path} cannot be read: {failure.Message}", failure);
        }

        if (!start.StartsWith("GGUF"u8))
        {
            string what =
                start.IsEmpty ? "is empty"
                : start.StartsWith("version https://git-lfs"u8) ? "is a Git LFS pointer, not the file that it points to"
                : start.TrimStart(" \r\n"u8).StartsWith("<"u8) ? "is a web page, not a GGUF file"
                : "is not a GGUF file";
            throw new ModelException($"The model {path} {what}. Download a .gguf file, as `formwork pull` does.");
        }
    }
}
