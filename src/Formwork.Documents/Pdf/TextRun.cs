namespace Formwork.Documents.Pdf;

internal enum Ink
{
    Coloured,
    White,
    None,
}

/// <summary>A piece of text that a page draws in one go. It may be a line, or a single letter.</summary>
/// <param name="Box">Around its ink.</param>
/// <param name="Window">What it is clipped to.</param>
/// <param name="Ink">What it is painted with.</param>
/// <param name="Order">Counts all that the page draws.</param>
internal sealed record TextRun(Box Box, Box Window, Ink Ink, int Order)
{
    /// <summary>Where its characters start in the list that <see cref="PageGlyphs"/> keeps, or -1.</summary>
    public int First { get; set; } = -1;

    public int Last { get; set; } = -1;
}
