using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using Formwork.Text;

namespace Formwork.Documents.Tables;

/// <summary>Reads the sheets of an XLSX or XLS file.</summary>
internal static class Workbook
{
    private const string Kind = "workbook";

    /// <summary>
    /// The rows of the visible sheets that have the sought columns, or of all if none has. A cover or a list of choices
    /// is no table of records.
    /// </summary>
    public static IEnumerable<TableRow> Read(Stream stream, string name, TableOptions options)
    {
        TableOptions quiet = options with { Note = _ => { } };
        (string Name, bool IsSought)[] filled =
        [
            .. Sheets(stream, name, quiet.Note)
                .SelectMany(sheet =>
                    Grid.Read(sheet.Rows, quiet)
                        .Take(1)
                        .Select(row => (sheet.Name, options.IsHeader(row.Cells.Select(cell => cell.Name))))
                ),
        ];
        string[] chosen =
        [
            .. filled
                .Where(sheet => sheet.IsSought || !filled.Any(other => other.IsSought))
                .Select(sheet => sheet.Name),
        ];
        if (filled.Length > 1)
        {
            options.Note(
                $"{name}: Of its {filled.Length} sheets with rows, these are read: "
                    + $"{string.Join(", ", chosen.Select(sheet => $"'{sheet}'"))}. "
                    + $"{Setting.TextField} chooses those with a column."
            );
        }

        stream.Position = 0;
        return Sheets(stream, name, options.Note)
            .Where(sheet => chosen.Contains(sheet.Name))
            .SelectMany(sheet => Grid.Read(sheet.Rows, options));
    }

    public static Document ReadText(Stream stream, string name, CancellationToken cancellationToken)
    {
        var text = new StringBuilder();
        var warnings = new List<string>();
        foreach ((string sheet, IEnumerable<TableRow> rows) in Sheets(stream, name, warnings.Add))
        {
            string heading = $"\n# {sheet}\n\n";
            foreach (TableRow row in rows.Where(row => row.Cells.Any(cell => !cell.IsEmpty)))
            {
                cancellationToken.ThrowIfCancellationRequested();
                text.Append(heading)
                    .Append(
                        string.Join(" | ", row.Cells.Select(cell => cell.Text.ReplaceLineEndings(" ")))
                            .TrimEnd(' ', '|')
                    )
                    .Append('\n');
                heading = "";
                Limits.CheckLength(text.Length, name);
            }
        }

        return new Document(null, text.ToString().Trim()) { Warnings = warnings };
    }

    private static IEnumerable<(string Name, IEnumerable<TableRow> Rows)> Sheets(
        Stream stream,
        string name,
        Action<string> note
    )
    {
        using IExcelDataReader reader = FileKinds.Guard(name, Kind, () => Open(stream, name));
        if (reader.ResultsCount == 0)
        {
            throw new TextException(
                $"{name} has no sheet that can be read, as in a Strict Open XML workbook. "
                    + "Save it as an ordinary Excel workbook, or as CSV."
            );
        }

        do
        {
            if (reader.VisibleState is "hidden" or "veryhidden")
            {
                note($"{name}: The sheet '{reader.Name}' is hidden, and is passed over.");
            }
            else
            {
                yield return (reader.Name, Rows(reader, name));
            }
        } while (FileKinds.Guard(name, Kind, reader.NextResult));
    }

    private static IExcelDataReader Open(Stream stream, string name)
    {
        // The library asks for Windows-1252 whatever the file has.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
        }
        catch (InvalidPasswordException)
        {
            throw FileKinds.Encrypted(name);
        }
    }

    private static IEnumerable<TableRow> Rows(IExcelDataReader reader, string name)
    {
        for (int number = 1; FileKinds.Guard(name, Kind, reader.Read); number++)
        {
            yield return new TableRow(
                $"{name}, sheet '{reader.Name}', row {number}",
                [.. Enumerable.Range(0, reader.FieldCount).Select(column => ToCell(reader, column))]
            );
        }
    }

    private static Cell ToCell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            // A postcode or an account number is often a number that is shown with its leading zeros.
            double number
                when reader.GetNumberFormatString(column) is ['0', '0', ..] format
                    && format.All(digit => digit == '0') => new Cell(
                "",
                number.ToString(format, CultureInfo.InvariantCulture)
            ),

            // Excel shows 15 digits. Those beyond are the noise of binary fractions.
            double number => new Cell(
                "",
                number.ToString(double.IsInteger(number) ? "F0" : "G15", CultureInfo.InvariantCulture),
                IsJson: double.IsFinite(number)
            ),
            int number => new Cell("", number.ToString(CultureInfo.InvariantCulture), IsJson: true),
            bool truth => new Cell("", truth ? "true" : "false", IsJson: true),
            DateTime time => new Cell(
                "",
                time.ToString(
                    time.Year < 1900 ? "HH:mm:ss"
                        : time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd"
                        : "yyyy-MM-dd HH:mm:ss",
                    CultureInfo.InvariantCulture
                )
            ),
            var value => new Cell(
                "",
                Convert.ToString(value, CultureInfo.InvariantCulture)?.Replace("\r\n", "\n", StringComparison.Ordinal)
                    ?? ""
            ),
        };
}
