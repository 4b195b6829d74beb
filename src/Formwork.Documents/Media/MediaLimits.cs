using Formwork.ModelStore;
using Formwork.Text;

namespace Formwork.Documents.Media;

/// <summary>The bounds on what is decoded. A small file can describe a picture or a sound that fills all memory.</summary>
internal static class MediaLimits
{
    /// <summary>Of one picture or frame as it is stored. A phone's largest usual photograph has 108 million.</summary>
    public const int MaxPixels = 120_000_000;

    /// <summary>Of a sound or a film's clip. A model reads an hour as some 90,000 tokens.</summary>
    public const int MaxSeconds = 3600;

    /// <summary>The frames of one film, or the pages of one file, which take some hundreds of tokens each.</summary>
    public const int MaxFrames = 500;

    /// <summary>What one file may decode to. It has to fit a reply from a parser's process.</summary>
    public const int MaxFileBytes = 400_000_000;

    /// <summary>What all files of a request may decode to.</summary>
    public const long MaxRequestBytes = 1_000_000_000;

    /// <summary>What a model's cache of decoded files holds.</summary>
    public const long MaxCachedBytes = 256_000_000;

    /// <summary>The most pixels that a model is shown of one picture.</summary>
    public static int AreaOf(MediaResolution resolution) =>
        resolution switch
        {
            MediaResolution.Low => 512 * 512,
            MediaResolution.Medium => 1024 * 1024,
            MediaResolution.High => 2048 * 2048,
            _ => 4096 * 4096,
        };

    public static void CheckPixels(long width, long height, string name) =>
        Require(
            width * height <= MaxPixels,
            $"{name} has over {MaxPixels / 1_000_000} million pixels",
            "Scale it down"
        );

    public static void CheckSeconds(double seconds, string name) =>
        Require(seconds <= MaxSeconds, $"{name} lasts over {MaxSeconds / 60} minutes", "Split it");

    public static void CheckPages(int pages, string name) =>
        Require(pages <= MaxFrames, $"{name} has over {MaxFrames} pages to show", "Split it");

    public static void CheckFrames(double frames, string name) =>
        Require(
            frames <= MaxFrames,
            $"{name} has over {MaxFrames} frames to show",
            "Ask for fewer frames a second, or for a shorter clip"
        );

    public static void CheckBytes(double bytes, string name) =>
        Require(
            bytes <= MaxFileBytes,
            $"{name} decodes to over {ByteSize.Format(MaxFileBytes)}",
            "Split it, or ask for a lower resolution"
        );

    private static void Require(bool holds, string excess, string remedy)
    {
        if (!holds)
        {
            throw new TextException($"{excess}, which is the limit. {remedy}.");
        }
    }
}
