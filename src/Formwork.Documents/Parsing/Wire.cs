using System.Text;

namespace Formwork.Documents.Parsing;

/// <summary>Values as they pass between a parser's process and its parent.</summary>
internal static class Wire
{
    public static BinaryReader Open(byte[] frame) => new(new MemoryStream(frame), Encoding.UTF8);

    public static byte[] Pack(Action<BinaryWriter> write)
    {
        using var frame = new MemoryStream();
        using var wire = new BinaryWriter(frame, Encoding.UTF8);
        write(wire);
        return frame.ToArray();
    }

    public static string? ReadOptional(this BinaryReader wire) => wire.ReadBoolean() ? wire.ReadString() : null;

    public static byte[] ReadBlock(this BinaryReader wire) => wire.ReadBytes(wire.ReadInt32());

    public static T[] ReadList<T>(this BinaryReader wire, Func<T> read)
    {
        var items = new T[wire.ReadInt32()];
        for (int index = 0; index < items.Length; index++)
        {
            items[index] = read();
        }

        return items;
    }

    public static void WriteOptional(this BinaryWriter wire, string? text)
    {
        wire.Write(text is not null);
        if (text is not null)
        {
            wire.Write(text);
        }
    }

    public static void WriteBlock(this BinaryWriter wire, byte[] bytes)
    {
        wire.Write(bytes.Length);
        wire.Write(bytes);
    }

    public static void WriteList<T>(this BinaryWriter wire, IReadOnlyList<T> items, Action<T> write)
    {
        wire.Write(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }
}
