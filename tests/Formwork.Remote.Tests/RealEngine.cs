using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Formwork.Remote.Tests;

/// <summary>A real llama-server or Ollama on a loopback port, with a home of its own.</summary>
internal sealed class RealEngine : IDisposable
{
    private readonly DirectoryInfo _home = Directory.CreateTempSubdirectory("formwork-");
    private readonly string _program;
    private readonly int _port;
    private Process? _server;

    public RealEngine(string name)
    {
        _program = Path.Combine(Prerequisites.RepositoryRoot, "artifacts", "engines", name, "bin", name);
        Prerequisites.Require(File.Exists(_program), $"Run eng/install-test-tools for {name}.");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        _port = ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public string Url => $"http://127.0.0.1:{_port}";

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>Starts it, and waits until a route answers.</summary>
    public async Task ServeAsync(string route, params string[] arguments)
    {
        _server = Start(arguments);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        for (int waits = 0; ; waits++)
        {
            Assert.True(waits < 1200 && !_server.HasExited, $"{_program} did not start.");
            try
            {
                using HttpResponseMessage reply = await client.GetAsync(Url + route, Cancellation);
                reply.EnsureSuccessStatusCode();
                return;
            }
            catch (HttpRequestException)
            {
                await Task.Delay(100, Cancellation);
            }
        }
    }

    /// <summary>Gives Ollama a model.</summary>
    public async Task CreateAsync(string name, string modelfile)
    {
        string path = Path.Combine(_home.FullName, "Modelfile");
        await File.WriteAllTextAsync(path, modelfile + "\nPARAMETER num_thread 1\n", Cancellation);
        using Process creation = Start("create", name, "--file", path);
        await creation.WaitForExitAsync(Cancellation);
        Assert.Equal(0, creation.ExitCode);
    }

    public void Dispose()
    {
        _server?.Kill(entireProcessTree: true);
        _server?.WaitForExit();
        _server?.Dispose();
        _home.Delete(recursive: true);
    }

    private Process Start(params string[] arguments)
    {
        Process process = Process.Start(
            new ProcessStartInfo(_program, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment =
                {
                    ["HOME"] = _home.FullName,
                    ["LLAMA_ARG_HOST"] = "127.0.0.1",
                    ["LLAMA_ARG_PORT"] = $"{_port}",
                    ["OLLAMA_HOST"] = Url,
                    ["OLLAMA_MODELS"] = Path.Combine(_home.FullName, "models"),
                    ["OLLAMA_NO_CLOUD"] = "1",
                },
            }
        )!;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;
    }
}
