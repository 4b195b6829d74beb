using System.Text;

namespace Formwork.Testing;

/// <summary>Makes GGUF files that say what a test wants them to.</summary>
internal static class GgufWriter
{
    private const int Alignment = 32;

    /// <summary>A file with no tensors. A value is a string, an int, a float or a bool.</summary>
    public static byte[] Header(params (string Key, object Value)[] entries) =>
        With([.. "GGUF"u8, 3, .. new byte[19]], entries);

    /// <summary>A model with more entries. A filler among them keeps its tensors aligned.</summary>
    public static byte[] With(byte[] model, params (string Key, object Value)[] entries)
    {
        byte[] added = [.. entries.SelectMany(entry => Entry(entry.Key, entry.Value))];
        int missing = Alignment - ((added.Length + Entry("filler", "").Length) % Alignment);
        return
        [
            .. model[..16],
            .. BitConverter.GetBytes(BitConverter.ToInt64(model, 16) + entries.Length + 1),
            .. added,
            .. Entry("filler", new string(' ', missing)),
            .. model[24..],
        ];
    }

    private static byte[] Entry(string key, object value) =>
        value switch
        {
            int number => [.. Text(key), 4, 0, 0, 0, .. BitConverter.GetBytes(number)],
            float number => [.. Text(key), 6, 0, 0, 0, .. BitConverter.GetBytes(number)],
            bool flag => [.. Text(key), 7, 0, 0, 0, .. BitConverter.GetBytes(flag)],
            _ => [.. Text(key), 8, 0, 0, 0, .. Text((string)value)],
        };

    private static byte[] Text(string text) =>
        [.. BitConverter.GetBytes((long)Encoding.UTF8.GetByteCount(text)), .. Encoding.UTF8.GetBytes(text)];
}
