using System.Buffers.Binary;
using System.Text;

namespace Formwork.Documents.Email;

/// <summary>
/// A folder or a stream in Microsoft's compound file format (MS-CFB), which is a small file system with chains of
/// sectors. A damaged one throws whatever reading past its end throws.
/// </summary>
internal sealed class CompoundFile
{
    private const int EntrySize = 128;
    private const int SmallSector = 64;
    private const int SmallStreamLimit = 4096;

    private readonly Volume _volume;
    private readonly int _entry;

    private CompoundFile(Volume volume, int entry) => (_volume, _entry) = (volume, entry);

    public string Name => Encoding.Unicode.GetString(Entry[..Math.Clamp(Entry[64] - 2, 0, 62)]);

    /// <summary>What a folder holds, by name.</summary>
    public IReadOnlyDictionary<string, CompoundFile> Children => field ??= FindChildren();

    public byte[] Bytes =>
        Number(Entry, 120) is < SmallStreamLimit and var size
            ? Chain(_volume.Small, 0, SmallSector, _volume.SmallLinks, Number(Entry, 116))[..size]
            : _volume.Read(Number(Entry, 116))[..Number(Entry, 120)];

    private ReadOnlySpan<byte> Entry => _volume.Directory.AsSpan(_entry * EntrySize, EntrySize);

    public static CompoundFile Open(byte[] bytes) => new(new Volume(bytes), 0);

    private static int Number(ReadOnlySpan<byte> bytes, int offset) =>
        BinaryPrimitives.ReadInt32LittleEndian(bytes[offset..]);

    private static byte[] Chain(byte[] store, int skipped, int sectorSize, byte[] links, int first)
    {
        using var bytes = new MemoryStream();
        for (int sector = first; sector >= 0; sector = Number(links, sector * 4))
        {
            int start = checked((sector + skipped) * sectorSize);
            bytes.Write(
                store,
                start,
                bytes.Length < store.Length
                    ? Math.Min(sectorSize, store.Length - start)
                    : throw new InvalidDataException("A chain of sectors has no end.")
            );
        }

        return bytes.ToArray();
    }

    // They form a tree of siblings.
    private Dictionary<string, CompoundFile> FindChildren()
    {
        var children = new Dictionary<string, CompoundFile>(StringComparer.OrdinalIgnoreCase);
        var pending = new Stack<int>([Number(Entry, 76)]);
        while (pending.TryPop(out int entry))
        {
            if (entry > 0 && new CompoundFile(_volume, entry) is var child && children.TryAdd(child.Name, child))
            {
                pending.Push(Number(child.Entry, 68));
                pending.Push(Number(child.Entry, 72));
            }
        }

        return children;
    }

    private sealed class Volume
    {
        private readonly byte[] _bytes;
        private readonly byte[] _links;
        private readonly int _sectorSize;

        public Volume(byte[] bytes)
        {
            (_bytes, _sectorSize) = (bytes, bytes[30] == 12 ? 4096 : 512);

            // The header lists the first sectors of the table of links, and a chain of sectors lists the rest.
            List<byte> listed = [.. bytes.AsSpan(76..512)];
            for (
                int sector = Number(bytes, 68);
                sector >= 0 && listed.Count < bytes.Length / 128;
                sector = Number(Sector(sector), _sectorSize - 4)
            )
            {
                listed.AddRange(Sector(sector)[..^4]);
            }

            _links =
            [
                .. listed
                    .Chunk(4)
                    .Select(sector => Number(sector, 0))
                    .TakeWhile(sector => sector >= 0)
                    .Take(Number(bytes, 44))
                    .SelectMany(sector => Sector(sector).ToArray()),
            ];
            Directory = Read(Number(bytes, 48));
            SmallLinks = Read(Number(bytes, 60));
            Small = Read(Number(Directory, 116));
        }

        public byte[] Directory { get; }

        /// <summary>The stream that holds all small streams.</summary>
        public byte[] Small { get; }

        public byte[] SmallLinks { get; }

        public byte[] Read(int first) => Chain(_bytes, 1, _sectorSize, _links, first);

        private ReadOnlySpan<byte> Sector(int number) =>
            _bytes.AsSpan(checked((number + 1) * _sectorSize), _sectorSize);
    }
}
