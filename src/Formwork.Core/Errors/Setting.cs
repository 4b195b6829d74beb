using System.Text.RegularExpressions;

namespace Formwork;

/// <summary>
/// Something that a user can set, as a remedy names it. The command line has a flag for it, and the library a property,
/// so a message only marks the place, and the edge that shows it puts in its own word with <see cref="Word"/>.
/// </summary>
/// <param name="Name">Lower-case words.</param>
internal sealed partial record Setting(string Name)
{
    public static Setting ChatFormat { get; } = new("chat format");

    public static Setting ChatTemplate { get; } = new("chat template");

    public static Setting ContextSize { get; } = new("context size");

    public static Setting EmbeddingModel { get; } = new("embedding model");

    public static Setting GpuLayers { get; } = new("gpu layers");

    public static Setting Parallel { get; } = new("parallel");

    public static Setting Projector { get; } = new("projector");

    public static Setting QueueLimit { get; } = new("queue limit");

    public static Setting RemoteAttempts { get; } = new("remote attempts");

    public static Setting RemoteTimeout { get; } = new("remote timeout");

    public static Setting Index { get; } = new("index");

    public static Setting Searxng { get; } = new("searxng");

    public static Setting Brave { get; } = new("brave");

    public static Setting AllowPrivateUrls { get; } = new("allow private urls");

    public static Setting Encoding { get; } = new("encoding");

    public static Setting TextField { get; } = new("text field");

    public static Setting Out { get; } = new("out");

    public static Setting ReadAll { get; } = new("read all");

    public static Setting Report { get; } = new("report");

    /// <summary>Names each setting that a message marks.</summary>
    /// <param name="message">An error or a warning.</param>
    /// <param name="nameOf">The edge's word for a setting, or null if it has none.</param>
    public static string Word(string message, Func<Setting, string?> nameOf) =>
        Mark().Replace(message, mark => nameOf(new(mark.Groups[1].Value)) ?? $"the setting '{mark.Groups[1].Value}'");

    public override string ToString() => $"⟦{Name}⟧";

    [GeneratedRegex("⟦([a-z ]{1,40})⟧")]
    private static partial Regex Mark();
}
