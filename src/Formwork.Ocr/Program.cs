using System.Globalization;
using System.Text.Json;
using SkiaSharp;

namespace Formwork.Ocr;

/// <summary>
/// <c>formwork-ocr [PAGE]...</c> reads a picture from stdin, or with page numbers a PDF, and prints a line of JSON for
/// each page: <c>{"version": 1, "lines": [{"text", "left", "right", "baseline", "size"}]}</c>.
/// </summary>
internal static class Program
{
    private const int Version = 1;

    private static int Main(string[] args)
    {
        if (!Console.IsInputRedirected || !args.All(word => int.TryParse(word, out _)))
        {
            Console.Error.WriteLine(
                "formwork-ocr is an add-on that formwork calls by itself. "
                    + "Give the scan or the picture to 'formwork extract'."
            );
            return 2;
        }

        try
        {
            using var input = new MemoryStream();
            Console.OpenStandardInput().CopyTo(input);
            byte[] bytes = input.ToArray();
            using var reader = new LineReader();
            foreach (string? page in args.DefaultIfEmpty())
            {
                using SKBitmap picture = page is null
                    ? Pictures.Decode(bytes)
                    : Pictures.Render(bytes, int.Parse(page, CultureInfo.InvariantCulture));
                Console.Out.Write(
                    JsonSerializer.Serialize(new { Version, Lines = reader.Read(picture) }, JsonSerializerOptions.Web)
                        + "\n"
                );
            }

            return 0;
        }
        catch (Exception fault)
        {
            Console.Error.WriteLine(fault.GetBaseException().Message);
            return 1;
        }
    }
}
