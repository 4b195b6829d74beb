using System.Text;

namespace Formwork.Documents;

/// <summary>What is known of a file besides its bytes and its name.</summary>
internal sealed record ReadOptions
{
    /// <summary>What the file is said to be in, where it is not Unicode and does not say itself.</summary>
    public Encoding? LegacyEncoding { get; init; }

    /// <summary>How the user can name an encoding, for an error to show.</summary>
    public string EncodingExample { get; init; } = $"{Setting.Encoding} windows-1252";

    /// <summary>
    /// Its MIME type, which counts before its name's extension. What the bytes show counts before both.
    /// </summary>
    public string? MediaType { get; init; }

    /// <summary>
    /// Whether HTML is reduced to its main text, without a site's menus, header and footer. Those may hold a resume's
    /// name.
    /// </summary>
    public bool MainTextOnly { get; init; }
}
