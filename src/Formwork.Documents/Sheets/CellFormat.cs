using System.Globalization;
using System.Text.RegularExpressions;
using ExcelNumberFormat;
using Formwork.Documents.Tables;

namespace Formwork.Documents.Sheets;

/// <summary>
/// Shows a number as Excel's format for it does. A date is given as ISO 8601 instead, since 03/04 is read in two ways.
/// </summary>
internal sealed partial class CellFormat
{
    private static readonly Dictionary<int, string> BuiltIn = new()
    {
        [1] = "0",
        [2] = "0.00",
        [3] = "#,##0",
        [4] = "#,##0.00",
        [5] = "#,##0;(#,##0)",
        [6] = "#,##0;(#,##0)",
        [7] = "#,##0.00;(#,##0.00)",
        [8] = "#,##0.00;(#,##0.00)",
        [9] = "0%",
        [10] = "0.00%",
        [11] = "0.00E+00",
        [12] = "# ?/?",
        [13] = "# ??/??",
        [17] = "mmm-yy",
        [18] = "h:mm",
        [19] = "h:mm:ss",
        [20] = "h:mm",
        [21] = "h:mm:ss",
        [37] = "#,##0;(#,##0)",
        [38] = "#,##0;(#,##0)",
        [39] = "#,##0.00;(#,##0.00)",
        [40] = "#,##0.00;(#,##0.00)",
        [41] = "#,##0;(#,##0)",
        [42] = "#,##0;(#,##0)",
        [43] = "#,##0.00;(#,##0.00)",
        [44] = "#,##0.00;(#,##0.00)",
        [45] = "mm:ss",
        [46] = "[h]:mm:ss",
        [47] = "mm:ss.0",
        [48] = "##0.0E+0",
    };

    private readonly NumberFormat? _format;

    /// <summary>The format's own signs, without its literal text, colours and conditions.</summary>
    private readonly string _signs;

    public CellFormat(string? code)
    {
        // What only pads a cell would add stray characters.
        code = Padding().Replace(code ?? "", "$1");
        var format = new NumberFormat(code);
        _format =
            format.IsValid && code is not ("" or "@") && !code.Equals("General", StringComparison.OrdinalIgnoreCase)
                ? format
                : null;
        _signs = Literals().Replace(code, "").Split(';')[0].ToUpperInvariant();
    }

    public static CellFormat General { get; } = new(null);

    public bool IsGeneral => _format is null;

    /// <summary>A format that files name by its number alone.</summary>
    public static CellFormat Numbered(int id) =>
        new(
            BuiltIn.GetValueOrDefault(id)
                ?? (id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 50 and <= 58) ? "yyyy-mm-dd" : null)
        );

    public static Cell Of(bool truth) => new("", truth ? "true" : "false", IsJson: true);

    /// <summary>
    /// A number with the text that shows it. A code, such as a postcode with its zeros, is that text.
    /// </summary>
    public static Cell Of(double number, string shown, bool isCode)
    {
        // Excel shows 15 digits. Those beyond are the noise of binary fractions.
        string plain = number.ToString(
            double.IsInteger(number) && Math.Abs(number) < 1e21 ? "F0" : "G15",
            CultureInfo.InvariantCulture
        );
        return shown.Length == 0 || shown == plain
            ? new Cell("", plain, IsJson: double.IsFinite(number))
            : new Cell("", shown) { Stored = isCode || !double.IsFinite(number) ? null : plain };
    }

    public Cell Show(DateTime time)
    {
        time = new DateTime(
            (time.Ticks + (TimeSpan.TicksPerSecond / 2)) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond
        );
        bool hasDate =
            _format is null || _signs.AsSpan().ContainsAny('Y', 'D') || !_signs.AsSpan().ContainsAny('H', 'S');
        string form =
            time.Year < 1900 || !hasDate ? "HH:mm:ss"
            : time.TimeOfDay != TimeSpan.Zero ? "yyyy-MM-dd HH:mm:ss"
            : _format is not null
            && time.Day == 1
            && _signs.Contains('M', StringComparison.Ordinal)
            && !_signs.Contains('D', StringComparison.Ordinal)
                ? "yyyy-MM"
            : "yyyy-MM-dd";
        return new Cell("", time.ToString(form, CultureInfo.InvariantCulture));
    }

    /// <param name="number">A cell's value. A date is a number of days.</param>
    /// <param name="startsIn1904">Whether the workbook counts them as Excel for the Macintosh did.</param>
    public Cell Show(double number, bool startsIn1904)
    {
        const int LastDay = 2_957_000;
        if (_format is { IsDateTimeFormat: true, IsTimeSpanFormat: false })
        {
            // Excel has a 29 February 1900.
            return number is >= 0 and < LastDay
                ? Show(
                    DateTime.FromOADate(
                        number
                            + (
                                number < 1 ? 0
                                : startsIn1904 ? 1462
                                : number < 60 ? 1
                                : 0
                            )
                    )
                )
                : Of(number, "", isCode: false);
        }

        string shown = _format?.Format(number, CultureInfo.InvariantCulture, startsIn1904).Trim() ?? "";
        return Of(number, shown, isCode: _format is { IsTimeSpanFormat: true } || Zeros().IsMatch(_signs));
    }

    [GeneratedRegex("""("[^"]*"|\\.|\[[^\]]*\])|[_*].""")]
    private static partial Regex Padding();

    [GeneratedRegex(""""("[^"]*"|\\.|\[[^\]]*\])"""")]
    private static partial Regex Literals();

    [GeneratedRegex(@"^[^.]*0[^.]*0|[#0][- )]+[#0]+(?!\S*/)")]
    private static partial Regex Zeros();
}
