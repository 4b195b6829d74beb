namespace Formwork;

/// <summary>What a model that sees is given of a PDF. Any other model reads its text.</summary>
public enum PdfInput
{
    /// <summary>Its pages and its text where they fit the context, and otherwise its text, with a warning.</summary>
    Auto,

    /// <summary>Only its text.</summary>
    Text,

    /// <summary>Only its pages, as pictures.</summary>
    Pages,

    /// <summary>Each page as a picture, followed by its text.</summary>
    Both,
}
