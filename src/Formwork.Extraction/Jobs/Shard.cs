using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Formwork.Extraction.Jobs;

/// <summary>
/// One of some shares of a job's records, counted from 1. Every machine and every version divides them alike.
/// </summary>
internal sealed record Shard(int Number, int Count)
{
    public static Shard Whole { get; } = new(1, 1);

    /// <summary>Reads <c>K/N</c>, or gives null.</summary>
    public static Shard? Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && number >= 1
        && number <= count
            ? new Shard(number, count)
            : null;

    /// <param name="innerPath">
    /// A file's path within the folder that was named, whose own place may differ between machines.
    /// </param>
    /// <param name="id">A row's id as JSON, or nothing for a whole file.</param>
    public bool Has(string innerPath, string id = "") =>
        Count == 1
        || BinaryPrimitives.ReadUInt64BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes($"{innerPath}\n{id}")))
            % (ulong)Count
            == (ulong)(Number - 1);

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Number}/{Count}");
}
