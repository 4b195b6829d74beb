using System.Security.Cryptography;
using System.Text;

namespace Formwork.Server.Tests;

public sealed class FileTests : ServerTest
{
    private const string Status = "X-Goog-Upload-Status";

    private string[] BytesOnDisk => Directory.GetFiles(Path.Combine(Options.DataFolder, "files"));

    [Fact]
    public async Task UploadThatMeetsAFullDisk_LeavesNothing()
    {
        Prerequisites.Require(File.Exists("/dev/full"), "/dev/full, which stands for a full disk");
        Caller caller = await StartAsync();
        string url = await caller.StartUploadAsync(4, body: "{file: {name: 'files/notes'}}");
        string path = Path.Combine(Options.DataFolder, "files", url.Split('=')[^1]);
        File.Delete(path);
        File.CreateSymbolicLink(path, "/dev/full");

        Assert.Contains("full", (await caller.SendChunkAsync(url, "upload, finalize", 0, "Text")).Body);
        Assert.Empty(BytesOnDisk);
        (await caller.DeleteAsync("/v1beta/files/notes")).Error(404, "NOT_FOUND");
        (await caller.UploadAsync("Text"u8.ToArray(), body: "{file: {name: 'files/notes'}}")).Ok();
    }

    [Fact]
    public async Task UploadInChunks_SurvivesRepeatsAndGapsAndNeedsNoKey()
    {
        Options = Options with { ApiKeys = ["secret"] };
        Caller caller = await StartWritingAsync("Yes.");
        string url = await caller.StartUploadAsync(13, body: "{'file': {'display_name': 'Notes'}}");
        Caller keyless = caller.As(null);

        Assert.Equal("active", (await keyless.SendChunkAsync(url, "upload", 0, "One ")).Ok().Header(Status));
        (await keyless.SendChunkAsync(url, "upload", 0, "One two ")).Ok();
        Assert.Contains("has 8 bytes, not 9", (await keyless.SendChunkAsync(url, "upload", 9, "hree")).Error(400));
        Assert.Contains(
            "only 10 were sent",
            (await keyless.SendChunkAsync(url, "upload, finalize", 8, "XX")).Error(400)
        );
        Assert.Contains(
            "at least 14 were sent",
            (await keyless.SendChunkAsync(url, "upload, finalize", 8, "XXXXXX")).Error(400)
        );
        Assert.Equal("8", (await keyless.SendChunkAsync(url, "query", 0, "")).Header("X-Goog-Upload-Size-Received"));
        Assert.Equal(0, (await caller.GetAsync("/v1beta/files")).Count("files"));
        Reply last = (await keyless.SendChunkAsync(url, "upload, finalize", 8, "three")).Ok();

        Assert.Equal(
            ("final", "Notes", "ACTIVE", "2026-01-03T00:00:00.000Z"),
            (last.Header(Status), last["file.displayName"], last["file.state"], last["file.expirationTime"])
        );
        Assert.Equal(Convert.ToBase64String(SHA256.HashData("One two three"u8)), last["file.sha256Hash"]);
        Assert.Contains("\"sizeBytes\":\"13\"", last.Body);
        Assert.Equal(last.Body, (await keyless.SendChunkAsync(url, "upload, finalize", 8, "three")).Body);
        (
            await caller.PostAsync(
                Generate,
                Asking($"{{fileData: {{fileUri: '{last["file.uri"]}', mimeType: 'text/plain'}}}}")
            )
        ).Ok();
        Assert.Contains("One two three", Prompt);
    }

    [Theory]
    [InlineData("priya-raman.pdf", "application/pdf", "City | Chennai")]
    [InlineData("priya-raman.pdf", "application/octet-stream", "City | Chennai")]
    [InlineData(
        "elena-rossi.docx",
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
        "City: Turin"
    )]
    public async Task Document_IsReadInlineOrUploaded(string name, string type, string text)
    {
        byte[] bytes = await File.ReadAllBytesAsync(
            Path.Combine(Prerequisites.RepositoryRoot, "examples", "resumes", name),
            TestContext.Current.CancellationToken
        );
        Caller caller = await StartWritingAsync("Yes.");
        (
            await caller.PostAsync(
                Generate,
                Asking($"{{inlineData: {{mimeType: '{type}', data: '{Convert.ToBase64String(bytes)}'}}}}")
            )
        ).Ok();
        Assert.Contains(text, Prompt);

        Reply file = await caller.UploadAsync(bytes, type);
        (
            await caller.PostAsync(
                Generate,
                Asking($"{{text: 'Uploaded'}}, {{fileData: {{fileUri: '{file.Ok()["file.uri"]}'}}}}")
            )
        ).Ok();
        Assert.Contains(text, Prompt[Prompt.IndexOf("Uploaded", StringComparison.Ordinal)..]);
    }

    [Theory]
    [InlineData("utf-8", "\uFEFF", "text/plain")]
    [InlineData("utf-16", "\uFEFF", "text/csv")]
    [InlineData("utf-16BE", "", "application/octet-stream")]
    [InlineData("iso-8859-1", "", "text/plain; charset=\"ISO-8859-1\"")]
    public async Task FileAsPeopleSaveIt_ReadsTheSame(string encoding, string mark, string type)
    {
        Caller caller = await StartWritingAsync("Yes.");
        Reply file = await caller.UploadAsync(Encoding.GetEncoding(encoding).GetBytes(mark + "Zoë\r\nMüller"), type);
        (
            await caller.PostAsync(
                Generate,
                Asking(
                    $"{{text: 'Read'}}, {{fileData: {{fileUri: '{file.Ok()["file.uri"]}', mimeType: 'text/plain'}}}}"
                )
            )
        ).Ok();

        Assert.Contains("Read\n\nZoë\nMüller", Prompt);
    }

    [Fact]
    public async Task FileThatIsNoText_IsRefusedAndKeepsNoSpace()
    {
        Caller caller = await StartAsync();
        Reply undecodable = await caller.UploadAsync(
            Encoding.Latin1.GetBytes("Name\nZoë"),
            body: "{file: {displayName: 'people.txt'}}"
        );

        (await caller.TryStartUploadAsync(1, "font/woff")).AssertUnsupported("font/woff");
        Assert.StartsWith("people.txt:2: This line is not valid UTF-8", undecodable.Error(400));
        Assert.Contains("is empty", (await caller.UploadAsync([])).Error(400));
        Assert.Equal("final", undecodable.Header(Status));
        Assert.Empty(BytesOnDisk);
    }

    [Fact]
    public async Task ChosenName_IsCheckedAndUnique()
    {
        Caller caller = await StartAsync();
        const string Named = "{file: {name: 'files/my-notes'}}";
        string abandoned = await caller.StartUploadAsync(1, body: Named);

        Assert.Equal("files/my-notes", (await caller.UploadAsync("a"u8.ToArray(), body: Named))["file.name"]);
        (await caller.SendChunkAsync(abandoned, "upload, finalize", 0, "b")).Error(404, "NOT_FOUND");
        (await caller.TryStartUploadAsync(1, body: Named)).Error(409, "ALREADY_EXISTS");
        Assert.StartsWith(
            "file.name: ",
            (await caller.TryStartUploadAsync(1, body: "{file: {name: 'files/../server.db'}}")).Error(400)
        );
    }

    [Fact]
    public async Task List_PagesNewestFirst()
    {
        Caller caller = await StartAsync();
        string[] names = [await caller.UploadAsync("a"), await caller.UploadAsync("b"), await caller.UploadAsync("c")];
        Reply first = await caller.GetAsync("/v1/files?pageSize=2");
        Reply second = await caller.GetAsync($"/v1/files?pageSize=2&pageToken={first["nextPageToken"]}");

        Assert.Equal(
            (names[2], names[1], names[0], null),
            (first["files.0.name"], first["files.1.name"], second["files.0.name"], second["nextPageToken"])
        );
        Assert.StartsWith("pageToken: ", (await caller.GetAsync("/v1/files?pageToken=x")).Error(400));
    }

    [Fact]
    public async Task DeletedCancelledAndExpired_AreGoneFromTheApiAndTheDisk()
    {
        Caller caller = await StartAsync();
        string expiring = await caller.UploadAsync("a");
        string deleted = await caller.UploadAsync("b");
        string cancelled = await caller.StartUploadAsync(2);
        await caller.SendChunkAsync(cancelled, "upload", 0, "c");
        await caller.SendChunkAsync(await caller.StartUploadAsync(2), "upload", 0, "d");

        Assert.Equal("{}", (await caller.DeleteAsync($"/v1beta/{deleted}")).Ok().Body);
        Assert.Equal("cancelled", (await caller.SendChunkAsync(cancelled, "cancel", 0, "")).Header(Status));
        Assert.Equal(2, BytesOnDisk.Length);
        (await caller.GetAsync($"/v1beta/{deleted}")).Error(404, "NOT_FOUND");
        Clock.Advance(TimeSpan.FromHours(47));
        (await caller.GetAsync($"/v1beta/{expiring}")).Ok();
        Clock.Advance(TimeSpan.FromHours(1));
        Assert.Contains("kept for 48 hours", (await caller.GetAsync($"/v1beta/{expiring}")).Error(404, "NOT_FOUND"));

        // A server sweeps as it starts.
        await StartAsync();
        await UntilAsync(() => Task.FromResult(BytesOnDisk.Length == 0));
    }

    [Fact]
    public async Task PastALimit_IsRefusedUntilThereIsRoom()
    {
        Options = Options with { MaxRequestBytes = 60_000, MaxStorageBytes = 100_000, ApiKeys = ["first", "second"] };
        Caller caller = await StartAsync();
        string text = new('a', 50_000);
        string file = await caller.UploadAsync(text);
        string part = $"{{fileData: {{fileUri: '{file}'}}}},";

        Assert.Contains("--max-request-mb", (await caller.TryStartUploadAsync(60_001)).Error(413));
        Assert.Contains("the request's files", (await caller.PostAsync(Generate, Asking(part + part))).Error(413));
        Assert.Contains(
            "--max-storage-mb",
            (await caller.TryStartUploadAsync(50_000)).Error(429, "RESOURCE_EXHAUSTED")
        );
        (await caller.PostAsync(InteractionsPath, $"{{model: 'sample', input: '{text}'}}")).Error(
            429,
            "RESOURCE_EXHAUSTED"
        );
        (await caller.As("second").TryStartUploadAsync(50_000)).Ok();
        await caller.DeleteAsync($"/v1beta/{file}");
        (await caller.TryStartUploadAsync(50_000)).Ok();
    }

    [Fact]
    public async Task PublicUrl_StartsTheUploadUrl()
    {
        Options = Options with { PublicUrl = new Uri("https://proxy.test/formwork/") };
        Reply reply = await (await StartAsync()).PostAsync(
            "/upload/v1/files",
            "",
            "Host: proxy.test",
            "X-Goog-Upload-Command: start"
        );

        Assert.StartsWith("https://proxy.test/formwork/upload/v1/files", reply.Ok().Header("X-Goog-Upload-URL"));
    }
}
