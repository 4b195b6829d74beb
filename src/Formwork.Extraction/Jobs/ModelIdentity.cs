using System.Security.Cryptography;
using Microsoft.Win32.SafeHandles;

namespace Formwork.Extraction.Jobs;

/// <summary>What tells a model from any other, on any machine.</summary>
internal static class ModelIdentity
{
    /// <summary>
    /// Two tunings of one model often share their name and size. They differ all through, so samples tell them apart
    /// without a read of gigabytes.
    /// </summary>
    private const int Samples = 256;

    private const int SampleBytes = 4096;

    public static string Of(ModelInfo model, string? path)
    {
        if (path is null)
        {
            return model.Name;
        }

        using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        long length = RandomAccess.GetLength(file);
        byte[] sample = new byte[SampleBytes];
        for (int index = 0; index < Samples; index++)
        {
            hash.AppendData(sample, 0, RandomAccess.Read(file, sample, length / Samples * index));
        }

        return $"{model.Name}, {Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 4)}";
    }
}
