using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Formwork.Tests.ModelStore;

internal sealed record Request(string Target, IReadOnlyDictionary<string, string> Headers)
{
    public string? this[string header] => Headers.GetValueOrDefault(header);
}

internal sealed record Reply(int Status, params string[] Headers)
{
    public ReadOnlyMemory<byte> Body { get; init; }

    /// <summary>
    /// Sends only this much of the body, then waits for <see cref="Pause"/> if there is one, or else hangs up.
    /// </summary>
    public int? BreakAfter { get; init; }

    /// <summary>Holds back the rest of the body, or with no <see cref="BreakAfter"/> the whole reply.</summary>
    public Task? Pause { get; init; }

    public static Task Forever { get; } = new TaskCompletionSource().Task;
}

/// <summary>HTTP on a bare socket, so that a reply can be cut or stalled at any byte.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource stopping = new();
    private readonly Func<Request, Reply> answer;

    public LoopbackServer(Func<Request, Reply> answer)
    {
        this.answer = answer;
        listener.Start();
        Url = $"http://{listener.LocalEndpoint}";
        _ = Task.Run(AcceptAsync);
    }

    public string Url { get; }

    public ConcurrentQueue<Request> Requests { get; } = [];

    public void Dispose()
    {
        stopping.Cancel();
        listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await listener.AcceptTcpClientAsync(stopping.Token));
        }
    }

    private async Task ServeAsync(TcpClient client)
    {
        using (client)
        {
            NetworkStream stream = client.GetStream();
            using var reader = new StreamReader(stream);
            string target = (await reader.ReadLineAsync())!.Split(' ')[1];
            var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
            while ((await reader.ReadLineAsync())?.Split(": ", 2) is [string name, string value])
            {
                headers[name] = value;
            }

            var request = new Request(Uri.UnescapeDataString(target), headers);
            Requests.Enqueue(request);
            Reply reply = answer(request);
            string[] head =
            [
                $"HTTP/1.1 {reply.Status} Status",
                $"Content-Length: {reply.Body.Length}",
                "Connection: close",
                .. reply.Headers,
                "",
                "",
            ];
            byte[] whole = [.. Encoding.ASCII.GetBytes(string.Join("\r\n", head)), .. reply.Body.Span];
            int first = whole.Length - reply.Body.Length + reply.BreakAfter ?? 0;
            await stream.WriteAsync(whole.AsMemory(0, first));
            if (reply.Pause is not null || reply.BreakAfter is null)
            {
                await (reply.Pause ?? Task.CompletedTask).WaitAsync(stopping.Token);
                await stream.WriteAsync(whole.AsMemory(first));
            }
        }
    }
}
