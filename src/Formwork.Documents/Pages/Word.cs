namespace Formwork.Documents.Pages;

/// <summary>A word on a page, or a whole line from OCR. The origin is at the top left.</summary>
/// <param name="Text">What it says.</param>
/// <param name="Left">Where it starts.</param>
/// <param name="Right">Where it ends.</param>
/// <param name="Baseline">What it stands on.</param>
/// <param name="Size">The size of its type.</param>
/// <param name="Order">When the page draws it, or null for a scan.</param>
internal sealed record Word(string Text, double Left, double Right, double Baseline, double Size, int? Order)
{
    /// <summary>
    /// Whether no space is drawn before it, on a page that draws its spaces. A gap before it is then no stretched
    /// space.
    /// </summary>
    public bool IsUnspaced { get; init; }

    /// <summary>Where an upright line runs between it and the word that is drawn before it.</summary>
    public double? RuledAt { get; init; }
}
