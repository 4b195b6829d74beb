namespace Formwork.Documents.Pdf;

/// <summary>
/// A character of a page, placed as a <see cref="Pages.Word"/> is. The characters of a ligature share one place.
/// </summary>
internal struct Glyph
{
    /// <summary>Zero for one that has been dropped.</summary>
    public char Letter;

    /// <summary>The accents that were drawn apart from it.</summary>
    public string? Marks;

    public float Left;
    public float Right;
    public float Baseline;
    public float Size;

    /// <summary>The degrees that its line is turned by. Its place is on the page turned back.</summary>
    public int Angle;

    /// <summary>Counts the pieces of text that the page draws.</summary>
    public int Run;

    public bool IsStruck;

    /// <summary>Whether it lies outside the page, or outside what it is clipped to.</summary>
    public bool IsCropped;

    public readonly float Middle => (Left + Right) / 2;

    public readonly bool SharesPlace(in Glyph other) =>
        Run == other.Run && Left == other.Left && Baseline == other.Baseline;
}
