using System.Globalization;
using System.Text;

namespace Formwork.Documents.Media.Films;

/// <summary>What a container holds: the size of its frames, if any, whether it has sound, and how long it lasts.</summary>
internal sealed record Tracks(int Width, int Height, bool HasSound, double Seconds)
{
    public bool HasFrames => Width > 0;

    /// <summary>Lists the packets without decoding them, since a header's length may be missing or wrong.</summary>
    public static Tracks Of(byte[] bytes, string name, CancellationToken cancellationToken)
    {
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        byte[] listing = Ffmpeg.Run(bytes, name, "", "-map 0:V:0? -map 0:a:0? -c copy -f framecrc", cancellationToken);
        using var lines = new StreamReader(new MemoryStream(listing), Encoding.ASCII);
        var tracks = new Tracks(0, 0, false, 0);
        var ticks = new Dictionary<string, double>();
        double seconds = 0;
        while (lines.ReadLine() is { } line)
        {
            switch (line.Split([' ', ',', ':', '/'], StringSplitOptions.RemoveEmptyEntries))
            {
                case ["#tb", var stream, var numerator, var denominator]:
                    ticks[stream] = Number(numerator) / Number(denominator);
                    break;
                case ["#dimensions", _, var size] when size.Split('x') is [var width, var height]:
                    tracks = tracks with { Width = (int)Number(width), Height = (int)Number(height) };
                    break;
                case ["#media_type", _, "audio"]:
                    tracks = tracks with { HasSound = true };
                    break;
                case [var stream, var read, var shown, var length, ..] when ticks.TryGetValue(stream, out double tick):
                    seconds = Math.Max(seconds, (Math.Max(Number(read), Number(shown)) + Number(length)) * tick);
                    break;
            }
        }

        return tracks with
        {
            Seconds = seconds,
        };
    }
}
