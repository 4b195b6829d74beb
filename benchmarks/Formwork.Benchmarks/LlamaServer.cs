using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Formwork.Benchmarks;

/// <summary>A llama-server that runs, as the peer of a benchmark.</summary>
internal sealed class LlamaServer(Uri address, Process? process) : IAsyncDisposable
{
    private readonly HttpClient _client = new() { BaseAddress = address, Timeout = Timeout.InfiniteTimeSpan };

    public HttpClient Client => _client;

    /// <summary>Null for a server that was already running.</summary>
    public Process? Process => process;

    public static bool IsAddress(string server) => server.Contains("://", StringComparison.Ordinal);

    /// <summary>The program's build, and the CPU features that it was built to use.</summary>
    public static async Task<string> DescribeAsync(string server)
    {
        if (IsAddress(server))
        {
            return server;
        }

        // It names its features only on the way to loading a model, which need not exist.
        string[] version = await ReadLogAsync(server, "--version");
        string[] start = await ReadLogAsync(server, "-m", "none", "--host", "127.0.0.1", "--port", $"{FreePort()}");
        IEnumerable<string> features = start
            .Where(line => line.Contains("system_info", StringComparison.Ordinal))
            .SelectMany(line => line.Split(['|', ':'], StringSplitOptions.TrimEntries))
            .Where(feature => feature.EndsWith(" = 1", StringComparison.Ordinal))
            .Select(feature => feature.Split(' ')[0]);
        return string.Join("; ", [.. version.TakeLast(2), string.Join(' ', features)]);
    }

    /// <summary>Starts the program on a free loopback port, and waits until it is ready.</summary>
    public static async Task<LlamaServer> StartAsync(string server, params string[] arguments)
    {
        int port = FreePort();
        Process started = File.Exists(server)
            ? Process.Start(server, [.. arguments, "--host", "127.0.0.1", "--port", $"{port}", "--log-disable"])
            : throw new UsageException($"There is no program {server}.");
        var engine = new LlamaServer(new Uri($"http://127.0.0.1:{port}"), started);
        while (!await engine.IsReadyAsync())
        {
            await Task.Delay(
                started.HasExited ? throw new UsageException($"{server} ended before it was ready.") : 200
            );
        }

        return engine;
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

    private static async Task<string[]> ReadLogAsync(string server, params string[] arguments)
    {
        using Process run = File.Exists(server)
            ? Process.Start(new ProcessStartInfo(server, arguments) { RedirectStandardError = true })!
            : throw new UsageException($"There is no program {server}.");
        return (await run.StandardError.ReadToEndAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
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
