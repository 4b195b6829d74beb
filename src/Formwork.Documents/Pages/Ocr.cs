using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Formwork.Formats;
using Formwork.Text;

namespace Formwork.Documents.Pages;

/// <summary>
/// Calls <c>formwork-ocr</c>, the add-on that reads scans. It is a program of its own because its native libraries are
/// larger than the rest of Formwork, and so that a picture that crashes them costs one row and not the run.
/// </summary>
internal sealed class Ocr
{
    public const string Remedy =
        "To read scans and pictures, add formwork-ocr: "
        + "run 'dotnet build src/Formwork.Ocr' in a checkout, or name the program in FORMWORK_OCR.";

    /// <summary>Of the lines that the add-on prints.</summary>
    private const int Version = 1;

    private static readonly TimeSpan MaxTimeForPage = TimeSpan.FromMinutes(5);

    /// <summary>The add-on uses every processor, and some hundreds of megabytes.</summary>
    private static readonly SemaphoreSlim Turn = new(1);

    private readonly string _program;

    private Ocr(string program) => _program = program;

    /// <summary>
    /// The add-on that <c>FORMWORK_OCR</c> names, unless that is <c>off</c>, or else one beside this program, or in the
    /// same checkout.
    /// </summary>
    public static Ocr? Find()
    {
        if (EnvironmentVariable.Read("FORMWORK_OCR") is { } named)
        {
            return named == "off" ? null : new Ocr(named);
        }

        string[] folders = ["", "ocr", "../../Formwork.Ocr/release", "../../Formwork.Ocr/debug"];
        return folders
            .Select(folder => Path.Combine(AppContext.BaseDirectory, folder, "formwork-ocr.dll"))
            .Where(File.Exists)
            .Select(path => new Ocr(path))
            .FirstOrDefault();
    }

    /// <exception cref="TextException">There is no add-on, or it fails.</exception>
    public static Document ReadPicture(byte[] bytes, string name, CancellationToken cancellationToken)
    {
        string text = (Find() ?? throw new TextException($"{name} is a picture. {Remedy}")).Read(
            bytes,
            name,
            [],
            cancellationToken
        )[0];
        return text.Length == 0
            ? throw new TextException(
                $"{name} is a picture in which OCR finds no text. It reads printed text in the Latin alphabet."
            )
            : new Document(null, text) { Warnings = ["OCR read the picture, and may have misread some characters."] };
    }

    /// <summary>The text of some pages of a PDF, counted from 1, or with no pages that of a picture.</summary>
    /// <exception cref="TextException">The add-on fails.</exception>
    public string[] Read(byte[] bytes, string name, int[] pages, CancellationToken cancellationToken)
    {
        Turn.Wait(cancellationToken);
        try
        {
            string[] texts =
            [
                .. RunAsync(bytes, name, pages, cancellationToken)
                    .GetAwaiter()
                    .GetResult()
                    .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Select(ReadPage),
            ];
            return texts.Length == Math.Max(pages.Length, 1) ? texts : throw new JsonException();
        }
        catch (Exception fault) when (fault is Win32Exception or JsonException or InvalidOperationException)
        {
            throw new TextException(
                $"{name} needs OCR, but {_program} does not run, or is not the formwork-ocr of this version. {Remedy}"
            );
        }
        finally
        {
            Turn.Release();
        }
    }

    private static string ReadPage(string json)
    {
        JsonElement page = JsonText.Parse(json);
        return page.Member("version").GetInt32() != Version
            ? throw new JsonException()
            : PageLayout.Write(
                page.Member("lines")
                    .Items()
                    .Select(line => new Word(
                        line.Member("text").GetString()!,
                        line.Member("left").GetDouble(),
                        line.Member("right").GetDouble(),
                        line.Member("baseline").GetDouble(),
                        line.Member("size").GetDouble(),
                        Order: null
                    ))
            );
    }

    private async Task<string> RunAsync(byte[] bytes, string name, int[] pages, CancellationToken cancellationToken)
    {
        string[] command = _program.EndsWith(".dll", StringComparison.OrdinalIgnoreCase)
            ? [DotnetHost(), _program]
            : [_program];
        using Process process = Process.Start(
            new ProcessStartInfo(
                command[0],
                [.. command[1..], .. pages.Select(page => page.ToString(CultureInfo.InvariantCulture))]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                StandardOutputEncoding = Encoding.UTF8,
            }
        )!;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        limit.CancelAfter(MaxTimeForPage * Math.Max(pages.Length, 1));
        using CancellationTokenRegistration killing = limit.Token.Register(() => process.Kill());
        Task<string> output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);

        // Where it leaves before it has read all, its own message says why.
        await SendAsync(process.StandardInput.BaseStream, bytes).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await process.WaitForExitAsync(CancellationToken.None).ConfigureAwait(false);
        cancellationToken.ThrowIfCancellationRequested();
        return process.ExitCode == 0
            ? await output.ConfigureAwait(false)
            : throw new TextException(
                limit.IsCancellationRequested
                    ? $"OCR takes over {MaxTimeForPage.TotalMinutes} minutes for a page of {name}. "
                        + "Scan it at a lower resolution."
                    : $"OCR cannot read {name}: {(await errors.ConfigureAwait(false)).Trim().Split('\n')[0]}"
            );
    }

    private static async Task SendAsync(Stream input, byte[] bytes)
    {
        using (input)
        {
            await input.WriteAsync(bytes).ConfigureAwait(false);
        }
    }

    // The one that runs this process, which need not be on the PATH.
    private static string DotnetHost() =>
        Path.GetFullPath(
            Path.Combine(
                System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory(),
                "../../..",
                OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"
            )
        )
            is var host
        && File.Exists(host)
            ? host
            : "dotnet";
}
