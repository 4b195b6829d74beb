using System.Text;

namespace Formwork.Extraction.Outputs;

/// <summary>
/// A text file of rows. At every moment its bytes are a start of what the ledger's rows spell: a row enters the ledger
/// before the file, and leaves the file before the ledger. So whatever a kill leaves can be completed, and any other
/// content is somebody else's.
/// </summary>
internal sealed class FileView(string path, ILineFormat format, Ledger ledger) : IView
{
    private const int BatchRows = 256;

    /// <summary>More than a system holds back from its disk for one slowly written file.</summary>
    private const int MaxTornBytes = 64_000_000;

    private readonly FileStream _file = new(
        path,
        FileMode.OpenOrCreate,
        FileAccess.ReadWrite,
        FileShare.Read,
        bufferSize: 0
    );

    /// <summary>How many of the ledger's rows the file has.</summary>
    private long _rows;

    public void Rewind(long rowId)
    {
        long wanted = ledger.Database.Number("SELECT count(*) FROM formwork_rows WHERE row_id < $1", rowId);
        var reader = new BufferedStream(_file);
        (long lines, long soundLength, long keptLength) = (0, 0, 0);
        _file.Position = _rows = 0;
        foreach (
            byte[] line in ledger.Read().Select(format.Write).Prepend(format.Header).Select(Encoding.UTF8.GetBytes)
        )
        {
            byte[] found = new byte[line.Length];
            int length = reader.ReadAtLeast(found, found.Length, throwOnEndOfStream: false);
            bool isStart = line.AsSpan().StartsWith(found.AsSpan(0, length));
            soundLength += isStart ? length : 0;
            if (!isStart || length < line.Length)
            {
                break;
            }

            // The header is the first line.
            if (lines++ <= wanted)
            {
                (_rows, keptLength) = (lines - 1, soundLength);
            }
        }

        if (soundLength < _file.Length && !IsTorn(soundLength))
        {
            throw Changed(path);
        }

        if (keptLength < _file.Length)
        {
            _file.SetLength(keptLength);
            _file.Flush(flushToDisk: true);
        }

        _file.Position = keptLength;
    }

    public void CatchUp()
    {
        Append(_file.Length == 0 ? format.Header : "");
        Added(ledger.Read($"ORDER BY row_id LIMIT -1 OFFSET {_rows}"));
    }

    public void Added(IEnumerable<Row> rows)
    {
        foreach (Row[] batch in rows.Chunk(BatchRows))
        {
            Append(string.Concat(batch.Select(format.Write)));
            _rows += batch.Length;
        }
    }

    public void Dispose() => _file.Dispose();

    // A power cut can leave zeros where the last bytes should be, or the start of a row that the ledger has lost.
    private bool IsTorn(long start)
    {
        byte[] rest = new byte[Math.Min(_file.Length - start, MaxTornBytes)];
        RandomAccess.Read(_file.SafeFileHandle, rest, start);
        return rest.Length < MaxTornBytes
            && !rest.Contains((byte)'\n')
            && (rest[^1] == 0 || (rest[0] == '{' && rest[^1] != '}'));
    }

    private void Append(string lines)
    {
        long whole = _file.Position;
        try
        {
            _file.Write(Encoding.UTF8.GetBytes(lines));
        }
        catch (IOException)
        {
            // A full disk takes a part of the write.
            _file.SetLength(whole);
            throw;
        }
    }

    public static ExtractionException Changed(string path) =>
        new(
            $"{path} has changed since Formwork wrote it, and is left as it is. Give another {Setting.Out}. "
                + "Or keep a copy and empty the file: its rows are then written again, without the model."
        );
}
