namespace Formwork.Constraints.StringFormats;

/// <summary>
/// Regular expressions nest without end, so they are no regular language. This is the part of them that people write.
/// </summary>
internal static class RegexPatterns
{
    private const int GroupDepth = 4;
    private const string Hex = AddressPatterns.Hex;

    /// <param name="common">Whether to take the spellings of other dialects than ECMA-262 too.</param>
    public static string Regex(bool common)
    {
        string signs = common ? @"!-/:-@\[-`{-~ " : @"^$\\.*+?()\[\]{}|/";
        string escape = $@"\\([dDwWsStnrfv{signs}]|x{Hex}{{2}}|u{Hex}{{4}}|[pP]\{{(L[ul]?|N[d]?|[MPSZ])\}})";
        string members = $@"\[(?!\^?\])\^?-?([^\\\[\]-]|{escape}|\\-|({Ranges()})-?)*-?\]";
        string counts = $@"\{{(\d{{1,5}},?|{OrderedCounts()})\}}";
        string anchor = common ? @"[|^$]|\\[bBAZz]" : @"[|^$]|\\[bB]";
        string opening = $@"\((\?([:=!]|{(common ? "P?" : "")}<[A-Za-z_]\w*>))?";
        string Terms(string groups, string looks) =>
            $@"({anchor}{looks}|([^\\^$*+?()\[\]{{}}|]|{escape}|{members}{groups})(([*+?]|{counts})\??)?)*";

        string flat = Terms("", "");
        string nested = flat;
        for (int depth = 1; depth <= GroupDepth; depth++)
        {
            nested = Terms($@"|{opening}{nested}\)", depth == GroupDepth ? $@"|\(\?<[=!]{flat}\)" : "");
        }

        return common ? $@"(\(\?[ims]{{1,3}}\))?{nested}" : nested;
    }

    /// <summary>The ranges whose ends are plainly in order.</summary>
    private static string Ranges() =>
        string.Join(
            '|',
            [
                .. ((string[])["az", "AZ", "09"]).SelectMany(ends =>
                    Enumerable
                        .Range(ends[0], ends[1] - ends[0] + 1)
                        .Select(first => $"{(char)first}-[{(char)first}-{ends[1]}]")
                ),
                "[ !]-~|а-я|А-Я|À-[Öÿž]|Ø-ö|[àø]-ÿ|一-[龥鿿]",
                $@"\\x00-\\x{Hex}{{2}}",
                $@"\\x20-\\x[2-9A-Fa-f]{Hex}|\\u[0-3]{Hex}{{3}}-\\u[4-9A-Fa-f]{Hex}{{3}}|\\u4[Ee]00-\\u9{Hex}{{3}}",
            ]
        );

    /// <summary>Two counts, the first below 100 or a round hundred, and the second no smaller.</summary>
    private static string OrderedCounts() =>
        string.Join(
            '|',
            Enumerable
                .Range(0, 100)
                .Select(least =>
                    least < 10 ? $@"{least},([{least}-9]|[1-9]\d{{1,4}})"
                    : least < 90 ? $@"{least},({least / 10}[{least % 10}-9]|[{(least / 10) + 1}-9]\d|[1-9]\d{{2,4}})"
                    : $@"{least},(9[{least % 10}-9]|[1-9]\d{{2,4}})"
                )
                .Concat(Enumerable.Range(1, 9).Select(first => $@"{first}00,([{first}-9]\d\d|[1-9]\d{{3,4}})"))
        );
}
