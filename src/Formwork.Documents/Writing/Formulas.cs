using System.Text;

namespace Formwork.Documents.Writing;

/// <summary>Writes the parts of an equation on one line, as they would be typed.</summary>
internal static class Formulas
{
    public static string Fraction(string above, string below) => $" {Group(above)}/{Group(below)} ";

    public static string Root(string degree, string radicand) =>
        (degree is "" or "2" ? "√" : $" {Script("", degree, isRaised: true)}√") + Group(radicand);

    public static string Script(string start, string script, bool isRaised)
    {
        script = script.Trim();
        if (script.Length == 0 || (isRaised && script.All(sign => sign is '′' or '″' or '°' or '*' or '\'')))
        {
            return start + script;
        }

        var digits = new StringBuilder(script);
        Scripts.Shift(digits, 0, isRaised);
        return start
            + (
                script.All(sign => char.IsAsciiDigit(sign) || sign is '-' or '−')
                    ? digits
                    : (isRaised ? "^" : "_") + Group(script)
            );
    }

    /// <summary>A part of MathML, which HTML and OpenDocument have, from the texts of its own parts.</summary>
    public static string OfMathMl(string element, string[] parts) =>
        (element, parts) switch
        {
            ("annotation" or "annotation-xml" or "mphantom", _) => "",
            ("mfrac", [var above, var below]) => Fraction(above, below),
            ("msqrt", _) => Root("", string.Concat(parts)),
            ("mroot", [var radicand, var degree]) => Root(degree, radicand),
            ("msup" or "mover", [var start, var raised]) => Script(start, raised, isRaised: true),
            ("msub" or "munder", [var start, var lowered]) => Script(start, lowered, isRaised: false),
            ("msubsup" or "munderover", [var start, var lowered, var raised]) => Script(
                Script(start, lowered, isRaised: false),
                raised,
                isRaised: true
            ) + " ",
            ("mfenced", _) => $"({string.Join(", ", parts)})",
            ("mtable", _) => string.Join("; ", parts),
            ("mtr", _) => string.Join(", ", parts),
            _ => string.Concat(parts),
        };

    /// <summary>Takes out the spaces that keep parts apart, where nothing needs them.</summary>
    public static string Tidy(string formula) =>
        string.Join(' ', formula.Split([' ', '\u2061', '\u2062'], StringSplitOptions.RemoveEmptyEntries));

    private static string Group(string part)
    {
        part = Tidy(part);
        bool isOne =
            part.Length == 1 || part.All(sign => char.IsDigit(sign) || sign is '.' or ',') || part.All(char.IsLetter);
        bool isBracketed = part is ['(', .. var inner, ')'] && !inner.Contains('(', StringComparison.Ordinal);
        return isOne || isBracketed ? part : $"({part})";
    }
}
