using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;
using Formwork.Documents;
using Formwork.Documents.Bundles;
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
/// <param name="home">
/// The folder that origins are relative to, so that inputs and output can move together. Null for an output that is in
/// no folder, where a file is known by its path as the user gives it.
/// </param>
internal sealed class RecordSource(TableOptions options, IReadOnlyList<string> labelFields, Shard shard, string? home)
{
    /// <summary>Archives within archives. A deeper one is one record.</summary>
    private const int MaxDepth = 1;

    private readonly RowText _rowText = new(options.TextFields, labelFields);
    private string? _lastChoice;

    public RecordUnit Unit { get; init; }

    /// <summary>The columns that go with a row to the output.</summary>
    public IReadOnlyList<string> CarriedFields { get; init; } = [];

    public string OriginOf(InputFile file) =>
        file.Path == InputFile.StdinPath ? ""
        : home is null ? file.Path
        : Path.GetRelativePath(home, file.Path).Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>
    /// Hands over each record of a file, or its fault as one. Returns whether an earlier record that is not among them
    /// is gone from the file.
    /// </summary>
    public bool Read(InputFile file, Action<Record> add, CancellationToken cancellationToken)
    {
        var item = new Item(
            file,
            new Record(OriginOf(file), "", file.Name, JsonText.Quote(file.Name)),
            add,
            cancellationToken
        );
        bool isPipe = false;
        return Try(item, () =>
            {
                (Stream stream, isPipe) = file.Open();
                using (stream)
                {
                    return Read(stream, isPipe ? item with { Whole = item.Whole with { Origin = "" } } : item);
                }
            }) && !isPipe;
    }

    private static string Hash(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 16);

    private bool Try(Item item, Func<bool> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is TextException or IOException)
        {
            if (shard.Has(item.File.InnerPath))
            {
                item.Add(
                    item.Whole with
                    {
                        Error = (fault as TextException ?? InputFile.Unreadable(item.File.Name, fault)).Message,
                    }
                );
            }

            // What a member's old rows say is no longer what the archive has, which is whole all the same.
            return item.Depth > 0;
        }
    }

    private bool Read(Stream stream, Item item)
    {
        string name = item.File.Name;
        if (
            Unit != RecordUnit.File
            && item.Depth <= MaxDepth
            && !Bundle.IsOneMessage(stream, name)
            && Bundle.Members(stream, name) is { } members
        )
        {
            ReadMembers(members, item);
        }
        else if (Unit != RecordUnit.File && TableReader.Read(stream, name, options) is { } rows)
        {
            ReadRows(rows, item);
        }
        else if (Unit == RecordUnit.Page || shard.Has(item.File.InnerPath))
        {
            ReadDocument(item.File.ReadBytes(stream), item);
        }

        return true;
    }

    private void ReadMembers(IEnumerable<Member> members, Item item)
    {
        int count = 0;
        foreach (Member member in members)
        {
            count++;
            string name = $"{item.File.Name}/{member.Path}";
            Item inner = item with
            {
                File = new InputFile(name, $"{item.File.InnerPath}/{member.Path}"),
                Whole = item.Whole with
                {
                    Key = $"{item.Whole.Key}{member.Path}/",
                    Source = name,
                    Id = JsonText.Quote(name),
                },
                Depth = item.Depth + 1,
            };
            item.Cancellation.ThrowIfCancellationRequested();
            Try(inner, () => Read(new MemoryStream(member.Read()), inner));
        }

        if (count == 0)
        {
            throw new TextException($"{item.File.Name} has no files in it.");
        }
    }

    private void ReadDocument(byte[] bytes, Item item)
    {
        // Another encoding changes only a text that is not Unicode.
        bool isLegacy =
            options.File.LegacyEncoding is not null
            && !Utf8.IsValid(bytes)
            && TextDecoder.ShownEncoding(bytes) is null
            && FileKinds.Of(new MemoryStream(bytes), item.File.Name) == FileKind.Text;
        string hash = Hash(bytes) + (isLegacy ? $" {options.File.LegacyEncoding!.WebName}" : "");
        bool isPiped = item.Whole.Origin.Length == 0;
        Record whole = item.Whole with
        {
            Key = item.Whole.Key + (isPiped ? hash : ""),
            Hash = hash,
            Bytes = isPiped || item.Depth > 0 ? bytes : null,
        };
        if (Unit != RecordUnit.Page)
        {
            item.Add(whole);
            return;
        }

        int pages = Math.Max(1, DocumentReader.CountPages(bytes, item.File.Name, options.File, item.Cancellation));
        for (int page = 1; page <= pages; page++)
        {
            string id = page.ToString(CultureInfo.InvariantCulture);
            if (shard.Has(item.File.InnerPath, id))
            {
                item.Add(whole with { Key = $"{whole.Key}page {id}", Id = id, Page = page });
            }
        }
    }

    private void ReadRows(IEnumerable<TableRow> rows, Item item)
    {
        (InputFile file, Record whole) = (item.File, item.Whole);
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

            Record record = whole with
            {
                Key = whole.Key + id,
                Id = id,
                Labels = Labels.Of(row, labelFields),
                Carried = Labels.Of(row, CarriedFields),
            };
            try
            {
                string text = _rowText.Of(row);
                string hash = Hash(Encoding.UTF8.GetBytes(text + record.Carried));

                // The first row of one pipe is not the first row of the next.
                record = record with
                {
                    Text = text,
                    Hash = hash,
                    Key = whole.Origin.Length == 0 && ownId is null ? $"{record.Key} {hash}" : record.Key,
                };
            }
            catch (TextException fault)
            {
                record = record with { Error = fault.Message };
            }

            item.Add(record);
        }

        if (number == 0)
        {
            throw new TextException($"{file.Name} has no rows. A table needs a header, and a row below it.");
        }
    }

    /// <summary>A file, or a member of one, with the record that stands for all of it.</summary>
    private sealed record Item(InputFile File, Record Whole, Action<Record> Add, CancellationToken Cancellation)
    {
        /// <summary>How many archives it is within.</summary>
        public int Depth { get; init; }
    }
}
