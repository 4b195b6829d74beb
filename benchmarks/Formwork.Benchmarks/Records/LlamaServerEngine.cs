using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// llama-server, told the instruction and the schema in its system prompt, with <c>response_format</c> set.
/// </summary>
internal sealed class LlamaServerEngine(Uri address, Process? process) : IRecordEngine
{
    private readonly HttpClient _client = new() { BaseAddress = address, Timeout = TimeSpan.FromMinutes(10) };

    public HttpClient Client => _client;

    /// <summary>Null for a server that was already running.</summary>
    public Process? Process => process;

    /// <param name="server">The program to start, or the URL of one that runs.</param>
    /// <param name="modelPath">The model to start it with.</param>
    /// <param name="threads">The threads to start it with.</param>
    public static async Task<LlamaServerEngine> OpenAsync(string server, string modelPath, int threads) =>
        server.Contains("://", StringComparison.Ordinal)
            ? new LlamaServerEngine(new Uri(server), process: null)
            : await StartAsync(
                server,
                "-m",
                modelPath,
                "-t",
                $"{threads}",
                "-np",
                $"{RecordsBenchmark.AtOnce}",
                "--cache-ram",
                "0"
            );

    /// <summary>Starts the program on a free loopback port, and waits until it is ready.</summary>
    public static async Task<LlamaServerEngine> StartAsync(string server, params string[] arguments)
    {
        int port = FreePort();
        Process started = File.Exists(server)
            ? Process.Start(server, [.. arguments, "--host", "127.0.0.1", "--port", $"{port}", "--log-disable"])
            : throw new UsageException($"There is no program {server}.");
        var engine = new LlamaServerEngine(new Uri($"http://127.0.0.1:{port}"), started);
        while (!await engine.IsReadyAsync())
        {
            await Task.Delay(
                started.HasExited ? throw new UsageException($"{server} ended before it was ready.") : 200
            );
        }

        return engine;
    }

    public async Task<RecordAnswer> AnswerAsync(LabelledTask task, string text)
    {
        var schema = JsonElement.Parse(task.Schema);
        using HttpResponseMessage response = await _client.PostAsJsonAsync(
            "/v1/chat/completions",
            new
            {
                messages = new[]
                {
                    new
                    {
                        role = "system",
                        content = $"{task.Instruction}\n\nAnswer in JSON that fits this "
                            + $"schema:\n{JsonText.Write(schema)}",
                    },
                    new { role = "user", content = text },
                },
                temperature = 0,
                max_tokens = RecordsBenchmark.TokenLimit,
                response_format = new { type = "json_schema", json_schema = new { name = "answer", schema } },
            }
        );
        JsonElement body = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>();
        string answer = body.GetProperty("choices")[0].GetProperty("message").GetProperty("content").GetString() ?? "";
        return new RecordAnswer(
            answer,
            body.GetProperty("usage").GetProperty("completion_tokens").GetInt32(),
            Fields: []
        );
    }

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        if (process is not null)
        {
            process.Kill();
            await process.WaitForExitAsync();
            process.Dispose();
        }
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private async Task<bool> IsReadyAsync()
    {
        try
        {
            using HttpResponseMessage response = await _client.GetAsync(new Uri("/health", UriKind.Relative));
            return response.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
