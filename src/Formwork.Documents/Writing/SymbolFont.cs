namespace Formwork.Documents.Writing;

/// <summary>
/// A font from before Unicode, whose codes for letters draw other signs. Office stores those codes as they are, or
/// moved up to U+F000.
/// </summary>
internal sealed class SymbolFont
{
    private static readonly SymbolFont Symbol = new(
        isPictures: false,
        (0x20, " !∀#∃%&∋()*+,-./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλµνοπθρστυϖωξψζ{|}∼"),
        (0xA0, "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪"),
        (0xF1, "⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭")
    );

    private static readonly SymbolFont Wingdings = new(
        isPictures: true,
        (0x20, " ✎✂✁"),
        (0x28, "☎✆✉✉"),
        (0x4A, "☺"),
        (0x4C, "☹"),
        (0x6C, "●○■☐☐☐☐◆◆◆❖◆☒"),
        (0x80, "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿"),
        (0x9E, "·•▪○○○◉◎○▪☐"),
        (0xAB, "★"),
        (0xD8, "➢"),
        (0xDF, "←→↑↓"),
        (0xE7, "←→↑↓"),
        (0xEF, "⇦⇨⇧⇩"),
        (0xFB, "✗✓☒☑")
    );

    private static readonly SymbolFont Wingdings2 = new(
        isPictures: true,
        (0x20, " "),
        (0x27, "☎"),
        (0x2A, "☐"),
        (0x4F, "✗✓☒☑☒☒"),
        (0x97, "•●○"),
        (0xA1, "▪■☐")
    );

    private static readonly SymbolFont Webdings = new(
        isPictures: true,
        (0x20, " "),
        (0x61, "✓"),
        (0x63, "☐"),
        (0x72, "✗")
    );

    private readonly char[] _signs = new char[256];

    private SymbolFont(bool isPictures, params (int Start, string Signs)[] runs)
    {
        IsPictures = isPictures;
        foreach ((int start, string signs) in runs)
        {
            signs.CopyTo(_signs.AsSpan(start));
        }
    }

    /// <summary>Whether it has no letters or digits at all, so that one in it can only be a code.</summary>
    public bool IsPictures { get; }

    /// <summary>The font of a name as Office or a PDF gives it, or null for an ordinary one.</summary>
    public static SymbolFont? Named(string? name) =>
        string.Concat((name ?? "").Split('+')[^1].Where(char.IsLetterOrDigit)).ToUpperInvariant() switch
        {
            "SYMBOL" or "SYMBOLMT" or "STANDARDSYMBOLSPS" => Symbol,
            "WINGDINGS" or "WINGDINGSREGULAR" => Wingdings,
            "WINGDINGS2" => Wingdings2,
            "WEBDINGS" => Webdings,
            _ => null,
        };

    /// <summary>For a code whose font is not known: Word's two usual bullets.</summary>
    public static char Guess(char code) => code is '\uF0B7' or '\uF0A7' ? '•' : code;

    /// <summary>A text in some font, as Unicode. A picture that has no such character becomes a bullet.</summary>
    public static string Spell(string text, SymbolFont? font) =>
        font is null && !text.AsSpan().ContainsAnyInRange('\uF000', '\uF0FF')
            ? text
            : string.Concat(text.Select(code => font?.Find(code) ?? Guess(code)));

    public char? Find(char code) =>
        code is not ((>= ' ' and <= '\u00FF') or (>= '\uF020' and <= '\uF0FF')) ? null
        : _signs[code & 0xFF] is not '\0' and var sign ? sign
        : IsPictures ? '•'
        : null;
}
