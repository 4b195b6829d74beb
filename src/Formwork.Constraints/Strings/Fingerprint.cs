namespace Formwork.Constraints.Strings;

/// <summary>
/// 64-bit fingerprints of texts and values, by which repeated keys and items are recognised. A collision
/// could only forbid a value that is new; it can never let a repeat through.
/// </summary>
internal static class Fingerprint
{
    public const ulong Empty = 0x243F6A8885A308D3;

    /// <summary>Stands for a text that differs from every other.</summary>
    public const ulong Unseen = 0x13198A2E03707344;

    public static ulong Add(ulong fingerprint, int character) => Combine(fingerprint, (uint)character);

    public static ulong Combine(ulong fingerprint, ulong part)
    {
        ulong high = Math.BigMul(fingerprint ^ 0xA4093822299F31D0, 0x9E3779B97F4A7C15, out ulong low);
        return (high ^ low) + part;
    }

    /// <summary>Mixes in the last part, so that fingerprints can be summed.</summary>
    public static ulong Seal(ulong fingerprint) => Combine(Combine(fingerprint, 0), 0);

    public static ulong Of(ReadOnlySpan<int> text)
    {
        ulong fingerprint = Empty;
        foreach (int character in text)
        {
            fingerprint = Add(fingerprint, character);
        }

        return fingerprint;
    }
}
