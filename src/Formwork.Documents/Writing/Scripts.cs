using System.Text;

namespace Formwork.Documents.Writing;

/// <summary>Keeps raised, lowered and struck text from joining the number beside it.</summary>
internal static class Scripts
{
    private const string Plain = "0123456789+-−–=()";
    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾";
    private const string Lowered = "₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎";

    /// <summary>Rewrites the end of a text, from a mark on, as a superscript or a subscript.</summary>
    public static void Shift(StringBuilder text, int mark, bool isRaised)
    {
        string shifted = text.ToString(mark, text.Length - mark);
        string core = shifted.Trim();
        char before = mark == 0 || char.IsWhiteSpace(shifted[0]) ? ' ' : text[mark - 1];

        // CO2 is the usual way to type it, and 1st.
        if (!core.Any(char.IsLetterOrDigit) && core is not ("-" or "−" or "+"))
        {
            return;
        }

        if (isRaised ? IsOrdinal(core) && char.IsLetterOrDigit(before) : char.IsLetter(before))
        {
            return;
        }

        if (
            core.All(letter =>
                Plain.Contains(letter, StringComparison.Ordinal) || letter is ',' or '.' or ' ' or '*' or '†' or '‡'
            )
        )
        {
            for (int index = mark; index < text.Length; index++)
            {
                int found = Plain.IndexOf(text[index], StringComparison.Ordinal);
                text[index] = found < 0 ? text[index] : (isRaised ? Raised : Lowered)[found];
            }
        }
        else if (char.IsLetterOrDigit(before) && core[0] is not ('[' or '('))
        {
            text.Remove(mark, core.Length)
                .Insert(mark, (isRaised ? "^" : "_") + (core.Length > 1 ? $"({core})" : core));
        }
    }

    /// <summary>Marks the end of a text as struck, as Markdown does. It is for where that is not certain.</summary>
    public static void Strike(StringBuilder text, int mark) => text.Insert(mark, "~~").Append("~~");

    private static bool IsOrdinal(string text) =>
        text.ToUpperInvariant()
            is "ST"
                or "ND"
                or "RD"
                or "TH"
                or "E"
                or "ER"
                or "RE"
                or "ÈRE"
                or "ÈME"
                or "O"
                or "º"
                or "ª"
                or "ME"
                or "LLE";
}
