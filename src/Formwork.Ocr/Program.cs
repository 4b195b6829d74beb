using System.Globalization;
using System.Text.Json;
using SkiaSharp;

namespace Formwork.Ocr;

/// <summary>
/// <c>formwork-ocr [PAGE]...</c> reads a picture from stdin, or with page numbers a PDF, and prints a line of JSON for
/// each page: <c>{"version": 1, "lines": [{"text", "left", "right", "baseline", "size"}], "unknownScript"}</c>. The
/// last says that it saw lines of text that it cannot read, and may be missing.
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
            IEnumerable<SKBitmap> pictures =
                args.Length > 0
                    ? args.Select(page => Pictures.Render(bytes, int.Parse(page, CultureInfo.InvariantCulture)))
                : TiffPages.IsTiff(bytes) ? TiffPages.Decode(bytes)
                : [Pictures.Decode(bytes)];
            foreach (SKBitmap picture in pictures)
            {
                using (picture)
                {
                    (Line[] lines, bool unknownScript) = reader.Read(picture);
                    Console.Out.Write(
                        JsonSerializer.Serialize(
                            new
                            {
                                Version,
                                lines,
                                unknownScript,
                            },
                            JsonSerializerOptions.Web
                        ) + "\n"
                    );
                }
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
