namespace Formwork.Text;

/// <summary>
/// Joins the parts of Korean syllables, which macOS saves apart, by the arithmetic of section 3.12 of the Unicode
/// Standard.
/// </summary>
internal static class Hangul
{
    private const int FirstSyllable = 0xAC00;
    private const int Vowels = 21;
    private const int Finals = 28;

    /// <summary>The syllable that two code points make, or null.</summary>
    public static int? Compose(int first, int second) =>
        (first, second) switch
        {
            ( >= 0x1100 and <= 0x1112, >= 0x1161 and <= 0x1175) => FirstSyllable
                + ((((first - 0x1100) * Vowels) + second - 0x1161) * Finals),
            ( >= FirstSyllable and <= 0xD7A3, >= 0x11A8 and <= 0x11C2) when (first - FirstSyllable) % Finals == 0 =>
                first + second - 0x11A7,
            _ => null,
        };
}
