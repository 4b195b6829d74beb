using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;
using Formwork.Documents;
using Formwork.Documents.Inputs;
using Formwork.Documents.Tables;
using Formwork.Extraction.Jobs;
using Formwork.Formats;
using Formwork.Text;

namespace Formwork.Extraction.Records;

/// <summary>
/// Lists a shard's records. A table's rows are read now. A document is only hashed, since it may be done already.
/// </summary>
/// <param name="options">How tables are read.</param>
/// <param name="labelFields">The columns that hold right answers.</param>
/// <param name="shard">Whose records are wanted.</param>
/// <param name="home">The folder that origins are relative to, so that inputs and output can move together.</param>
internal sealed class RecordSource(TableOptions options, IReadOnlyList<string> labelFields, Shard shard, string home)
{
    private readonly RowText _rowText = new(options.TextFields, labelFields);
    private string? _lastChoice;

    public string OriginOf(InputFile file) =>
        file.Path == InputFile.StdinPath
            ? ""
            : Path.GetRelativePath(home, file.Path).Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>
    /// Hands over each record of a file, or its fault as one. Returns whether an earlier record that is not among them
    /// is gone from the file.
    /// </summary>
    public bool Read(InputFile file, Action<Record> add)
    {
        var whole = new Record(OriginOf(file), "", file.Name, JsonText.Quote(file.Name));
        try
        {
            (Stream stream, bool isPipe) = file.Open();
            using (stream)
            {
                whole = isPipe ? whole with { Origin = "" } : whole;
                if (TableReader.Read(stream, file.Name, options) is { } rows)
                {
                    ReadRows(rows, file, whole, add);
                }
                else if (shard.Has(file.InnerPath))
                {
                    byte[] bytes = file.ReadBytes(stream);
                    string hash = HashDocument(bytes, file.Name);
                    add(isPipe ? whole with { Key = hash, Hash = hash, Bytes = bytes } : whole with { Hash = hash });
                }

                return !isPipe;
            }
        }
        catch (Exception fault) when (fault is TextException or IOException)
        {
            if (shard.Has(file.InnerPath))
            {
                add(whole with { Error = (fault as TextException ?? InputFile.Unreadable(file.Name, fault)).Message });
            }

            return false;
        }
    }

    private static string Hash(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 16);

    // Another encoding changes only a text that is not Unicode.
    private string HashDocument(byte[] bytes, string name) =>
        Hash(bytes)
        + (
            options.File.LegacyEncoding is { } legacy
            && !Utf8.IsValid(bytes)
            && TextDecoder.ShownEncoding(bytes) is null
            && FileKinds.Of(new MemoryStream(bytes), name) == FileKind.Text
                ? $" {legacy.WebName}"
                : ""
        );

    private void ReadRows(IEnumerable<TableRow> rows, InputFile file, Record whole, Action<Record> add)
    {
        long number = 0;
        foreach (TableRow row in rows)
        {
            if (++number == 1 && _rowText.DescribeChoice(row) is { } choice && choice != _lastChoice)
            {
                options.Note($"{file.Name}: {_lastChoice = choice}");
            }

            Cell? ownId = row.Find(RowText.IdField);
            string id =
                ownId is null ? (row.Cells.Count == 0 ? "null" : number.ToString(CultureInfo.InvariantCulture))
                : ownId.IsEmpty ? "null"
                : ownId.Json;
            if (!shard.Has(file.InnerPath, id))
            {
                continue;
            }

            Record record = whole with { Key = id, Id = id, Labels = Labels.Of(row, labelFields) };
            try
            {
                string text = _rowText.Of(row);
                string hash = Hash(Encoding.UTF8.GetBytes(text));

                // The first row of one pipe is not the first row of the next.
                record = record with
                {
                    Text = text,
                    Hash = hash,
                    Key = whole.Origin.Length == 0 && ownId is null ? $"{id} {hash}" : id,
                };
            }
            catch (TextException fault)
            {
                record = record with { Error = fault.Message };
            }

            add(record);
        }

        if (number == 0)
        {
            throw new TextException($"{file.Name} has no rows. A table needs a header, and a row below it.");
        }
    }
}
