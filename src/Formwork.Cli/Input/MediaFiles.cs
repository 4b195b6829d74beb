using Formwork.Text;

namespace Formwork.Cli.Input;

/// <summary>Tells images, sounds and films from the other files of a prompt, by their extensions.</summary>
internal static class MediaFiles
{
    private static readonly Dictionary<string, string> Types = new(StringComparer.OrdinalIgnoreCase)
    {
        [".png"] = "image/png",
        [".jpg"] = "image/jpeg",
        [".jpeg"] = "image/jpeg",
        [".webp"] = "image/webp",
        [".gif"] = "image/gif",
        [".heic"] = "image/heic",
        [".wav"] = "audio/wav",
        [".mp3"] = "audio/mpeg",
        [".flac"] = "audio/flac",
        [".ogg"] = "audio/ogg",
        [".mp4"] = "video/mp4",
        [".mov"] = "video/quicktime",
        [".webm"] = "video/webm",
    };

    public static bool Has(string path) => Types.ContainsKey(Path.GetExtension(path));

    public static MediaPart[] Read(IEnumerable<string> paths, TextSource source) =>
        [
            .. paths
                .Where(Has)
                .Select(path =>
                    source.ReadBytes(path) is [_, ..] bytes
                        ? new MediaPart(Types[Path.GetExtension(path)], bytes)
                        : throw new CommandException(
                            $"{path} is empty, so an answer about it would be made up. "
                                + "Check that it is the right input."
                        )
                ),
        ];

    /// <summary>
    /// A request of one turn, with the text that OCR finds in place of the pictures that the model does not take.
    /// </summary>
    /// <exception cref="CommandException">The model cannot read one of the files.</exception>
    public static GenerationRequest Fit(
        GenerationRequest request,
        IEnumerable<string> paths,
        ModelInfo model,
        TextSource source,
        CancellationToken cancellation
    )
    {
        Message turn = request.Messages.Single();
        ILookup<bool, (string Path, MediaPart Part)> isTaken = paths
            .Where(Has)
            .Zip(turn.Media)
            .ToLookup(file => model.Media.HasFlag(file.Second.Kind));
        string ReadInstead(string path, MediaPart part)
        {
            string refusal =
                $"{path} is not text, and {model.Name} takes no {part.MimeType} input. "
                + "Give --model the URL of a server whose model does.";
            try
            {
                return part.Kind == MediaKinds.Image
                    ? $"File {Path.GetFileName(path)}:\n{source.ToText(part.Data.ToArray(), path, cancellation)}"
                    : throw new CommandException(refusal);
            }
            catch (TextException fault)
            {
                throw new CommandException($"{refusal} Its text cannot be read either: {fault.Message}");
            }
        }

        MessagePart[] parts =
        [
            .. isTaken[true].Select(file => file.Part),
            .. turn.Parts.OfType<TextPart>(),
            .. isTaken[false].Select(file => new DocumentPart(ReadInstead(file.Path, file.Part))),
        ];
        return request with { Messages = [turn with { Parts = parts }] };
    }
}
