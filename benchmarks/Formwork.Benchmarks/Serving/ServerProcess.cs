using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Formwork.Benchmarks.Serving;

/// <summary>The real <c>formwork serve</c>, on a free loopback port and with a data folder of its own.</summary>
internal sealed class ServerProcess : IDisposable
{
    private const string Key = "benchmark";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("formwork-");
    private readonly Process _process;
    private string? _lastLogLine;

    public ServerProcess(string model)
    {
        string[] arguments =
        [
            "serve",
            "--model",
            model,
            "--embedding-model",
            "sample",
            "--host",
            "127.0.0.1",
            "--port",
            "0",
            "--data-dir",
            _folder.FullName,
            "--api-key",
            Key,
        ];
        _process = Process.Start(FormworkProgram.With(arguments, readsOutput: true, readsErrors: true))!;
        _process.ErrorDataReceived += (_, line) => _lastLogLine = line.Data ?? _lastLogLine;
        _process.BeginErrorReadLine();
        if (_process.StandardOutput.ReadLine() is not { } announcement)
        {
            _process.WaitForExit();
            _folder.Delete(recursive: true);
            throw new UsageException($"The server did not start: {_lastLogLine}");
        }

        // With no time to drain, a response that is dropped closes its connection at once.
        Client = new HttpClient(
            new SocketsHttpHandler
            {
                UseProxy = false,
                MaxResponseDrainSize = 0,
                ResponseDrainTimeout = TimeSpan.Zero,
            }
        )
        {
            BaseAddress = new Uri(announcement.Split(' ')[^1]),
            Timeout = Timeout.InfiniteTimeSpan,
            DefaultRequestHeaders = { { "x-goog-api-key", Key } },
        };
    }

    public HttpClient Client { get; }

    public Process Process => _process;

    public long ResidentBytes
    {
        get
        {
            _process.Refresh();
            return _process.WorkingSet64;
        }
    }

    public async Task<JsonNode> PostAsync(string path, string body)
    {
        using var content = new StringContent(body);
        using HttpResponseMessage response = await Client.PostAsync(new Uri(path, UriKind.Relative), content);
        string text = await response.Content.ReadAsStringAsync();
        return response.IsSuccessStatusCode ? JsonNode.Parse(text)! : throw new InvalidOperationException(text);
    }

    /// <summary>The sum of a metric's series, or of those that have a label.</summary>
    public async Task<double> MetricAsync(string name, string label = "") =>
        (await Client.GetStringAsync(new Uri("/metrics", UriKind.Relative)))
            .Split('\n')
            .Where(line =>
                line.StartsWith(name + "{", StringComparison.Ordinal) && line.Contains(label, StringComparison.Ordinal)
            )
            .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));

    public void Dispose()
    {
        Client.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _folder.Delete(recursive: true);
    }
}
