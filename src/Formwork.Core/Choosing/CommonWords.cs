using System.Collections.Frozen;
using Formwork.Grounding;

namespace Formwork.Choosing;

/// <summary>
/// Words of three letters or more that a text has whatever it is about, so that meeting one is no evidence for a value.
/// </summary>
internal static class CommonWords
{
    private static readonly FrozenSet<string> Others = (
        // English, beyond its fillers.
        "after again all any back because before both each else even every few get here him just like many may "
        + "might more most much must never new none nor not now off once one only other out over own per same see "
        + "should some still such then too two under until upon very well while without yet "
        // German and Dutch.
        + "aber als auch auf aus bei das dem den der des die ein eine für hat ich ist mit nicht oder sich sie sind und "
        + "von war wir aan dat een het maar met niet ook van voor zijn "
        // French, Spanish, Portuguese and Italian.
        + "aux avec ces dans elle est les mais nous par pas plus pour que qui son sont sur une vous como con del las "
        + "los más para pero por sin sus una uno com dos mas não uma alla che della gli nel non sono "
        // The Nordic languages, Polish and Russian.
        + "att det ett för har ikke inte jag jeg med och som til till var jak jest nie się для его как или она они "
        + "что это"
    ).Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    public static bool Has(string word) => Others.Contains(word) || English.IsFiller(word.ToLowerInvariant());
}
