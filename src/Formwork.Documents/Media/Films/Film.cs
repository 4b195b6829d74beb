using System.Globalization;
using System.Text;
using Formwork.Text;
using static System.FormattableString;

namespace Formwork.Documents.Media.Films;

/// <summary>A film, or a sound in a codec that needs ffmpeg.</summary>
internal sealed class Film(byte[] bytes, string name, FilmClip clip, CancellationToken cancellationToken)
{
    private readonly Tracks _tracks = Tracks.Of(bytes, name, cancellationToken);

    private double Seconds => Math.Min(clip.End ?? double.MaxValue, _tracks.Seconds) - clip.Start;

    private string Stretch =>
        (clip.Start > 0 ? Invariant($"-ss {clip.Start:0.######} ") : "")
        + (clip.End is null ? "" : Invariant($"-t {Seconds:0.######}"));

    /// <summary>Its frames, each after its time, and then its sound, as far as the model takes them.</summary>
    /// <exception cref="TextException">It is damaged or past a limit, or has nothing that the model takes.</exception>
    public Decoded Decode(Senses senses, int area)
    {
        if (_tracks.Seconds == 0)
        {
            throw FileKinds.Damaged(name, "sound or film");
        }

        if (Seconds <= 0)
        {
            throw new TextException(
                Invariant($"{name} lasts {_tracks.Seconds:0.###} s, so it has nothing from {clip.Start} s on. ")
                    + "Ask for an earlier clip, or check the file."
            );
        }

        MediaLimits.CheckSeconds(Seconds, name);
        List<MessagePart> parts = _tracks.HasFrames && senses.Sees ? Frames(area) : [];
        if (_tracks.HasSound && senses.SampleRate is { } rate && Sound(rate) is { Data.IsEmpty: false } sound)
        {
            parts.AddRange(parts.Count == 0 ? [sound] : [new TextPart($"Sound from {Time(clip.Start)}:"), sound]);
        }

        return parts.Count == 0
                ? throw new TextException(
                    $"{name} has no {(senses.Sees ? "frames" : "sound")}, and the model takes nothing else in it. "
                        + "Check that it is the right input."
                )
            : _tracks.HasSound && senses.SampleRate is null
                ? new(parts, "Its sound is left out, since the model cannot hear.")
            : _tracks.HasFrames && !senses.Sees ? new(parts, "Only its sound is given to the model.")
            : new(parts);
    }

    private static string Time(double seconds) =>
        Invariant($"{(int)(Math.Round(seconds, 3) / 60):00}:{Math.Round(seconds, 3) % 60:00.###}");

    // ffmpeg's own mix of two channels is louder than either, unless it is told to stay within full scale.
    private SoundPart Sound(int rate) =>
        new(Run(Invariant($"-map 0:a:0 -ac 1 -ar {rate} -rematrix_maxval 1 -f f32le")));

    private List<MessagePart> Frames(int area)
    {
        double count = Math.Ceiling(Math.Round(Seconds * clip.FramesPerSecond, 6));
        MediaLimits.CheckPixels(_tracks.Width, _tracks.Height, name);
        MediaLimits.CheckFrames(count, name);
        MediaLimits.CheckBytes(3 * count * Math.Min(area, _tracks.Width * _tracks.Height), name);

        // Rounding up picks the frame that is on the screen at each time, and not one from half a step later.
        string scale = Invariant($"min(1,sqrt({area}/(iw*sar*ih)))");
        byte[] output = Run(
            Invariant($"-map 0:V:0 -frames:v {Math.Max(1, count)} -vf fps=fps={clip.FramesPerSecond:0.#########}")
                + $":start_time=0:round=up,scale=w='max(1,iw*sar*{scale})':h='max(1,ih*{scale})' "
                + "-pix_fmt rgb24 -c:v ppm -f image2pipe"
        );
        var parts = new List<MessagePart>();
        for (int start = 0; start < output.Length;)
        {
            // Each frame begins with the lines "P6", its width and height, and "255".
            string[] header = Encoding.Latin1.GetString(output, start, Math.Min(32, output.Length - start)).Split('\n');
            int[] size = [.. header[1].Split(' ').Select(side => int.Parse(side, CultureInfo.InvariantCulture))];
            start += header.Take(3).Sum(line => line.Length + 1);
            ReadOnlyMemory<byte> pixels = output.AsMemory(start, 3 * size[0] * size[1]);
            start += pixels.Length;
            parts.Add(new TextPart($"Frame at {Time(clip.Start + (parts.Count / 2 / clip.FramesPerSecond))}:"));
            parts.Add(new PicturePart(size[0], size[1], pixels) { Origin = MediaKinds.Video });
        }

        return parts;
    }

    private byte[] Run(string writing) => Ffmpeg.Run(bytes, name, Stretch, writing, cancellationToken);
}
