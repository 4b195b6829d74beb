using System.Diagnostics;
using System.Text.RegularExpressions;
using Formwork.ModelStore;
using Formwork.Processes;
using Formwork.Text;

namespace Formwork.Documents.Media.Films;

/// <summary>Runs <c>ffmpeg</c> on a file's bytes. It can open no file or URL that they name.</summary>
internal static partial class Ffmpeg
{
    /// <summary>Containers that hold their own streams. A playlist or a script, which names others, is not one.</summary>
    private const string Containers =
        "mov,matroska,avi,asf,flv,mpeg,mpegts,mpegvideo,gif,ogg,aac,ac3,aiff,amr,caf,wav,w64,mp3,flac";

    private static readonly ChildLimits Allowance = new(TimeSpan.FromMinutes(10), MemoryBytes: 2_000_000_000);

    /// <summary>Each run uses every processor.</summary>
    private static readonly SemaphoreSlim Turns = new(2);

    /// <summary>Gives what it writes.</summary>
    /// <param name="bytes">The file.</param>
    /// <param name="name">What an error calls it.</param>
    /// <param name="reading">The options for the input, with spaces between.</param>
    /// <param name="writing">Those for the output.</param>
    /// <param name="cancellationToken">Ends the program.</param>
    /// <exception cref="TextException">It is not installed, or fails.</exception>
    public static byte[] Run(
        byte[] bytes,
        string name,
        string reading,
        string writing,
        CancellationToken cancellationToken
    )
    {
        string missing =
            $"{name} needs ffmpeg, which is not installed. Install it so that it is on the PATH, or send "
            + "pictures, and sound as WAV, MP3 or FLAC.";

        // Many MP4 files have their index at the end, and the cache lets ffmpeg go back in a pipe.
        string arguments =
            $"-nostdin -v error -xerror -protocol_whitelist cache,pipe -format_whitelist {Containers} "
            + $"-read_ahead_limit -1 {reading} -i cache:pipe:0 {writing} pipe:1";
        var command = new ProcessStartInfo(
            Find() ?? throw new TextException(missing),
            arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        );
        Turns.Wait(cancellationToken);
        try
        {
            using var child = ChildProcess.Start(command);
            return child.RunToEnd(bytes, MediaLimits.MaxFileBytes, Allowance, cancellationToken);
        }
        catch (ChildException fault)
        {
            throw fault.Fault switch
            {
                ChildFault.NotStarted => new TextException($"{missing} ({fault.Message})"),
                ChildFault.Ended => FileKinds.Damaged(
                    name,
                    "sound or film",
                    $"ffmpeg: {Speaker().Replace(fault.Message, "")}"
                ),
                _ => new TextException(
                    $"{name} takes ffmpeg over {Allowance.Time.TotalMinutes} minutes, or over "
                        + $"{ByteSize.Format(Allowance.MemoryBytes)} of memory. Split it, or scale it down."
                ),
            };
        }
        finally
        {
            Turns.Release();
        }
    }

    // The runtime would look in the working folder too, which may hold anybody's files.
    private static string? Find() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Where(Path.IsPathFullyQualified)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "ffmpeg.exe" : "ffmpeg"))
            .FirstOrDefault(File.Exists);

    [GeneratedRegex(@"\[[^\]]* @ [^\]]*\] ")]
    private static partial Regex Speaker();
}
