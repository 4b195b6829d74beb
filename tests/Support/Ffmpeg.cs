using System.Diagnostics;

namespace Formwork.Testing;

/// <summary>Makes and reads media with the real program, which shares no code with Formwork's decoders.</summary>
internal static class Ffmpeg
{
    /// <summary>The file that it writes, in the format of an extension. The arguments have spaces between.</summary>
    public static byte[] Make(string arguments, string extension, byte[]? input = null)
    {
        Prerequisites.Require(
            (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(Path.PathSeparator)
                .Any(folder =>
                    File.Exists(Path.Combine(folder, OperatingSystem.IsWindows() ? "ffmpeg.exe" : "ffmpeg"))
                ),
            "ffmpeg is not on the PATH."
        );
        DirectoryInfo folder = Directory.CreateTempSubdirectory("formwork-");
        try
        {
            File.WriteAllBytes(Path.Combine(folder.FullName, "input"), input ?? []);
            string[] words = $"-nostdin -v error {arguments} output.{extension}".Split(
                ' ',
                StringSplitOptions.RemoveEmptyEntries
            );
            using Process process = Process.Start(
                new ProcessStartInfo("ffmpeg", words) { WorkingDirectory = folder.FullName }
            )!;
            process.WaitForExit();
            Assert.Equal(0, process.ExitCode);
            return File.ReadAllBytes(Path.Combine(folder.FullName, $"output.{extension}"));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
