namespace Formwork.Server.Generation;

/// <summary>The names by which every edge refuses what Formwork cannot do.</summary>
internal static class Features
{
    public const string ImageSearch = "image search";
    public const string Continuation = "continuation tokens";
    public const string Audio = "audio";
    public const string Video = "video";
    public const string Images = "images";
}
