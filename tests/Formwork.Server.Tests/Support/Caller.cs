using System.Text;

namespace Formwork.Server.Tests;

/// <summary>A plain HTTP client of one server, with one key or none.</summary>
internal sealed class Caller(string url, string? key = null)
{
    public const string Generate = "/v1beta/models/gemini-2.5-flash:generateContent";
    public const string Streamed = "/v1beta/models/gemini-2.5-flash:streamGenerateContent?alt=sse";
    public const string InteractionsPath = "/v1beta/interactions";
    public const string Chat = "/v1/chat/completions";
    public const string Hello = """{"contents": {"parts": {"text": "Hello."}}}""";

    // With no time to drain, a response that is dropped closes its connection at once.
    private static readonly HttpClient Client = new(
        new SocketsHttpHandler
        {
            UseProxy = false,
            MaxResponseDrainSize = 0,
            ResponseDrainTimeout = TimeSpan.Zero,
        }
    )
    {
        Timeout = TimeSpan.FromMinutes(8),
    };

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public string Url => url;

    /// <summary>A request for "Hello." with some fields of <c>generationConfig</c>.</summary>
    public static string With(string config) =>
        $$$"""{"contents": {"parts": {"text": "Hello."}}, "generationConfig": { {{{config}}} }}""";

    /// <summary>A request with one turn of some parts.</summary>
    public static string Asking(string parts) => $$"""{"contents": [{"parts": [{{parts}}]}]}""";

    /// <summary>An interaction's body for "Hello.", with more fields.</summary>
    public static string Interacting(string fields = "") =>
        $$"""{"model": "gemini-2.5-flash", "input": "Hello.", {{fields}} }""";

    /// <summary>Waits for something that another thread is about to bring about.</summary>
    public static async Task UntilAsync(Func<Task<bool>> holds)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        while (!await holds())
        {
            await Task.Delay(20, deadline.Token);
        }
    }

    public Caller As(string? otherKey) => new(url, otherKey);

    public Task<Reply> GetAsync(string path, params string[] headers) => SendAsync("GET", path, null, headers);

    public Task<Reply> DeleteAsync(string path) => SendAsync("DELETE", path, null);

    public Task<Reply> PostAsync(string path, string body = "", params string[] headers) =>
        SendAsync("POST", path, Encoding.UTF8.GetBytes(body), headers);

    /// <summary>Each header is written <c>Name: value</c>.</summary>
    public async Task<Reply> SendAsync(string method, string path, byte[]? body, params string[] headers) =>
        await Reply.ReadAsync(await OpenAsync(method, path, body, headers));

    /// <summary>Returns once the response's headers have come.</summary>
    public Task<HttpResponseMessage> OpenAsync(string path, string body) =>
        OpenAsync("POST", path, Encoding.UTF8.GetBytes(body), []);

    /// <summary>The URL that takes an upload's bytes.</summary>
    public async Task<string> StartUploadAsync(int size, string type = "text/plain", string body = "") =>
        (await TryStartUploadAsync(size, type, body)).Ok().Header("X-Goog-Upload-URL")!;

    public Task<Reply> TryStartUploadAsync(long size, string type = "text/plain", string body = "") =>
        PostAsync(
            "/upload/v1beta/files",
            body,
            "X-Goog-Upload-Protocol: resumable",
            "X-Goog-Upload-Command: start",
            $"X-Goog-Upload-Header-Content-Length: {size}",
            $"X-Goog-Upload-Header-Content-Type: {type}"
        );

    public Task<Reply> SendChunkAsync(string uploadUrl, string command, int offset, string text) =>
        PostAsync(uploadUrl, text, $"X-Goog-Upload-Command: {command}", $"X-Goog-Upload-Offset: {offset}");

    public async Task<Reply> UploadAsync(byte[] bytes, string type = "text/plain", string body = "") =>
        await SendAsync(
            "POST",
            await StartUploadAsync(bytes.Length, type, body),
            bytes,
            "X-Goog-Upload-Command: upload, finalize",
            "X-Goog-Upload-Offset: 0"
        );

    /// <summary>Uploads a text, and returns its name.</summary>
    public async Task<string> UploadAsync(string text) =>
        (await UploadAsync(Encoding.UTF8.GetBytes(text))).Ok()["file.name"]!;

    private async Task<HttpResponseMessage> OpenAsync(string method, string path, byte[]? body, string[] headers)
    {
        using var request = new HttpRequestMessage(
            new HttpMethod(method),
            path.StartsWith(url, StringComparison.Ordinal) ? path : url + path
        );
        request.Content = body is null ? null : new ByteArrayContent(body);
        foreach (
            string[] header in headers
                .Concat(key is null ? [] : [$"x-goog-api-key: {key}"])
                .Select(header => header.Split(": ", 2))
        )
        {
            _ =
                request.Headers.TryAddWithoutValidation(header[0], header[1])
                || request.Content?.Headers.TryAddWithoutValidation(header[0], header[1]) == true;
        }

        return await Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Cancellation);
    }
}
