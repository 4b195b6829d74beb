using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Formwork.Cli.Tests;

/// <summary>With a hollow model and its projector, whose answers mean nothing, but whose tokens can be counted.</summary>
public sealed partial class MediaTests : Sandbox
{
    private static readonly string Invoice = Path.Combine(
        Prerequisites.RepositoryRoot,
        "tests/Formwork.Documents.Tests/Samples/invoice.png"
    );

    private static string[] Seeing =>
        ["--model", Prerequisites.Shared("hollow-models/media/hollow-qwen3vl.gguf"), "--threads", "1"];

    [Fact]
    public async Task Generate_ShowsAPictureToAModelThatSees_AndReadsItForAnyOther()
    {
        Outcome seen = await RunAsync(["generate", "Paid?", "--file", Invoice, "--enum", "yes", "--stats", .. Seeing]);
        Outcome read = await RunAsync("generate", "Paid?", "--file", Invoice, "--enum", "yes", "--model", "sample");

        // The projector makes a token of each square of 32 pixels.
        Assert.InRange(
            int.Parse(TokensIn().Match(seen.Stderr).Groups[1].Value, CultureInfo.InvariantCulture),
            16 * 5,
            400
        );
        Assert.DoesNotContain("OCR", seen.Stderr);
        Assert.Contains("cannot see", read.Stderr);
    }

    [Fact]
    public async Task Extract_ShowsPictures_AndFailsOnlyTheFilesThatCannotBeShown()
    {
        Variables["FORMWORK_OCR"] = "off";
        File.Copy(Invoice, Path.Combine(Folder, "a.png"));

        Outcome outcome = await RunAsync([
            "extract",
            "a.png",
            Write("b.png", "No picture"),
            Write("c.wav", "RIFF"),
            "--schema",
            """{"enum": ["yes"]}""",
            .. Seeing,
        ]);

        JsonElement[] rows = [.. outcome.Stdout.Trim().Split('\n').Select(line => JsonElement.Parse(line))];
        Assert.Equal("yes", rows[0].GetProperty("data").GetString());
        Assert.Contains("is not a PNG", rows[1].GetProperty("error").GetString());
        Assert.Contains("--projector", rows[2].GetProperty("error").GetString());
    }

    [Fact]
    public async Task Extract_NotesInEachRowWhatTheModelIsNotGiven()
    {
        string resume = Example("resumes/tomas-lindqvist.pdf");
        await File.WriteAllBytesAsync(
            Path.Combine(Folder, "a.mp4"),
            Ffmpeg.Make("-f lavfi -i testsrc=s=64x48:d=1 -f lavfi -i sine=d=1 -c:v mpeg4", "mp4"),
            TestContext.Current.CancellationToken
        );

        Outcome outcome = await RunAsync([
            "extract",
            "a.mp4",
            resume,
            "--schema",
            """{"enum": ["yes"]}""",
            "--context-size",
            "1024",
            .. Seeing,
        ]);

        string[] rows = outcome.Result().Trim().Split('\n');
        Assert.Contains(rows, row => row.Contains("cannot hear", StringComparison.Ordinal));
        Assert.Contains(rows, row => row.Contains("pages are not shown", StringComparison.Ordinal));
    }

    [GeneratedRegex(@"(\d+) tokens in")]
    private static partial Regex TokensIn();
}
