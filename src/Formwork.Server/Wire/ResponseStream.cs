using System.Buffers;

namespace Formwork.Server.Wire;

/// <summary>A response that is sent in pieces, each as soon as it is written.</summary>
internal sealed class ResponseStream(HttpResponse response)
{
    public const string EventsType = "text/event-stream";

    /// <summary>Sends the headers.</summary>
    /// <param name="contentType">What kind of stream it is.</param>
    /// <param name="failAsync">Ends the stream with an error, in the way that its clients notice.</param>
    public async Task BeginAsync(string contentType, Func<ApiException, Task> failAsync)
    {
        response.Describe(contentType);

        // nginx would otherwise hold the pieces back.
        response.Headers["X-Accel-Buffering"] = "no";
        Exchange.Of(response.HttpContext).FailStreamAsync = failAsync;
        await response.BodyWriter.FlushAsync();
    }

    /// <summary>Sends a server-sent event that has only data.</summary>
    public Task SendEventAsync(object data) => SendAsync("data: "u8, data, "\r\n\r\n"u8);

    /// <summary>Sends a server-sent event that has a name, and an object of some fields as its data.</summary>
    public Task SendEventAsync(string name, IEnumerable<(string Name, object? Value)> fields) =>
        SendAsync(System.Text.Encoding.ASCII.GetBytes($"event: {name}\ndata: "), fields.ToDictionary(), "\n\n"u8);

    public Task SendAsync(ReadOnlySpan<byte> before, object? json = null, ReadOnlySpan<byte> after = default)
    {
        response.BodyWriter.Write(before);
        response.BodyWriter.Write(json is null ? [] : Http.Json(json));
        response.BodyWriter.Write(after);
        return response.BodyWriter.FlushAsync().AsTask();
    }
}
