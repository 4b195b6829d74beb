namespace Formwork.ModelStore;

/// <summary>
/// Tells apart the faults that .NET reports as a plain <see cref="IOException"/>. Outside Windows its HResult is the
/// errno.
/// </summary>
internal static class FileErrors
{
    /// <summary>ERROR_DISK_FULL or ERROR_HANDLE_DISK_FULL; ENOSPC or EDQUOT.</summary>
    public static bool IsDiskFull(Exception error) =>
        OperatingSystem.IsWindows()
            ? (error.HResult & 0xFFFF) is 112 or 39
            : error.HResult == 28 || error.HResult == (OperatingSystem.IsLinux() ? 122 : 69);

    /// <summary>ERROR_SHARING_VIOLATION; EWOULDBLOCK.</summary>
    public static bool IsLocked(Exception error) =>
        OperatingSystem.IsWindows()
            ? (error.HResult & 0xFFFF) == 32
            : error.HResult == (OperatingSystem.IsLinux() ? 11 : 35);
}
