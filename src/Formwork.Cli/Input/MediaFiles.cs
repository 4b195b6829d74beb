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

    public static MediaPart[] Read(IEnumerable<string> paths, TextSource source) => [.. paths.Where(Has).Select(path => source.ReadBytes(path) is [_, ..] bytes
        ? new MediaPart(Types[Path.GetExtension(path)], bytes)
        : throw new CommandException($"{path} is empty, so an answer about it would be made up. Check that it is the right input."))];

    /// <exception cref="CommandException">The model cannot read one of the files.</exception>
    public static void RequireReadable(IEnumerable<string> paths, ModelInfo model)
    {
        if (paths.Where(Has).FirstOrDefault(path => !model.Media.HasFlag(MediaPart.KindOf(Types[Path.GetExtension(path)]))) is { } unread)
        {
            throw new CommandException($"{unread} is not text, and {model.Name} takes no {Types[Path.GetExtension(unread)]} input. Give --model the URL of a server whose model does.");
        }
    }
}
