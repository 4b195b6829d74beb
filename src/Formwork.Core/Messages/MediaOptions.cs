namespace Formwork;

/// <summary>How far a picture is scaled down before a model is shown it.</summary>
internal enum MediaResolution
{
    Low,
    Medium,
    High,
    UltraHigh,
}

/// <summary>What a model that sees is given of a PDF.</summary>
internal enum PdfView
{
    /// <summary>Both where they fit the context, and otherwise the text.</summary>
    Auto,
    Text,
    Pages,
    Both,
}

/// <summary>The stretch of a film that is shown, in seconds from its start, and how many frames of each second.</summary>
internal sealed record FilmClip(double Start = 0, double? End = null, double FramesPerSecond = 1);
