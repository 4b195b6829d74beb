using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Formwork.AddOns;
using Formwork.Code;
using Formwork.Processes;
using static Formwork.Tests.Asking;

namespace Formwork.Tests;

/// <summary>What code can and cannot do. Every file and server that it reaches for is the test's own.</summary>
[Collection(nameof(SharedSandbox))]
public sealed class SandboxTests(SharedSandbox shared) : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("formwork-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public async Task Python_HasItsLibraryItsFilesAndItsVariables()
    {
        CodeResultPart[] results = await RunAsync(
            [new CodeFile("order.csv", CodingModel.Order)],
            CodingModel.Summing("order.csv"),
            "text = open('order.csv').read()\nprint('🌊', text.splitlines()[2], end='')",
            "len(text)",
            "import sqlite3\nsqlite3.connect(':memory:').execute('select 6 * 7').fetchone()",
            "import sys\nprint('a')\nprint('b', file=sys.stderr)\nsys.exit(0)"
        );

        Assert.All(results, result => Assert.Equal(CodeOutcome.Ok, result.Outcome));
        Assert.Equal(
            ["122.85\n", "🌊 \"nuts, Ø8\",7.25", $"{CodingModel.Order.Length}\n", "(42,)\n", "a\nb\n"],
            results.Select(result => result.Output)
        );
    }

    [Fact]
    public async Task Error_ShowsItsLineAndKeepsTheVariables()
    {
        CodeResultPart[] results = await RunAsync([], "x = 3\nprint('before')\nx / 0", "def f(:", "import numpy", "x");

        Assert.Equal(
            [CodeOutcome.Failed, CodeOutcome.Failed, CodeOutcome.Failed, CodeOutcome.Ok],
            results.Select(result => result.Outcome)
        );
        Assert.Matches("(?s)^before\nTraceback.*line 3.*x / 0.*ZeroDivisionError", results[0].Output);
        Assert.DoesNotContain("<runner>", results[0].Output + results[1].Output);
        Assert.Contains("SyntaxError", results[1].Output);
        Assert.Contains("Only the standard library", results[2].Output);
    }

    [Fact]
    public async Task NextTurn_FindsNothingOfTheLast()
    {
        const string Look = """
            import json, os, random
            print(sorted(os.listdir()), 'kept' in globals(), hasattr(json, 'kept'))
            print(random.random())
            print(os.urandom(80).hex())
            """;

        CodeResultPart[] first = await RunAsync(
            [new CodeFile("given.txt", "a")],
            "import json\nkept = json.kept = open('made.txt', 'w').write('b')",
            Look
        );
        string[] before = first[1].Output.Split('\n');
        string[] after = (await RunAsync([], Look))[0].Output.Split('\n');

        Assert.Equal(("['given.txt', 'made.txt'] True True", "[] False False"), (before[0], after[0]));
        Assert.NotEqual(before[1], after[1]);
        Assert.NotEqual(before[2], after[2]);
    }

    [Fact]
    public async Task HostsFilesAndEnvironment_AreOutOfReach()
    {
        string secret = Path.Combine(_folder.FullName, "secret.txt");
        await File.WriteAllTextAsync(secret, "swordfish", Cancellation);
        Environment.SetEnvironmentVariable("FORMWORK_TEST_SECRET", "swordfish");
        string made = JsonSerializer.Serialize(Path.Combine(_folder.FullName, "made.txt"));

        CodeResultPart[] results = await RunAsync(
            [],
            $"open({JsonSerializer.Serialize(secret)}).read()",
            "import os\nos.environ['FORMWORK_TEST_SECRET']",
            $"import subprocess\nsubprocess.run(['touch', {made}])",
            "os.fork()",
            $"assert os.system('echo a > ' + {made}) == 0",
            $"os.makedirs({JsonSerializer.Serialize(_folder.FullName)})\nopen({made}, 'w').write('a')"
        );

        Assert.All(results[..^1], result => Assert.Equal(CodeOutcome.Failed, result.Outcome));
        Assert.All(results, result => Assert.DoesNotContain("swordfish", result.Output));
        Assert.Equal([secret], Directory.GetFileSystemEntries(_folder.FullName));
    }

    [Fact]
    public async Task LoopbackServer_HearsNothing()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        int port = ((IPEndPoint)server.LocalEndpoint).Port;

        CodeResultPart[] results = await RunAsync(
            [],
            $"import socket\nsocket.create_connection(('127.0.0.1', {port}), 1).sendall(b'a')",
            $"import urllib.request\nurllib.request.urlopen('http://127.0.0.1:{port}/', timeout=1)",
            $"from pyodide.http import open_url\nopen_url('http://127.0.0.1:{port}/')"
        );

        Assert.All(results, result => Assert.Equal(CodeOutcome.Failed, result.Outcome));
        Assert.False(server.Pending());
    }

    [Theory]
    [InlineData("import js", "No module named 'js'")]
    [InlineData("import pyodide_js", "No module named 'pyodide_js'")]
    [InlineData("from pyodide.code import run_js\nrun_js('1')", "No module named 'js'")]
    [InlineData("from pyodide.ffi import to_js\nto_js([]).constructor.constructor('return 1')()", "TypeError")]
    public async Task JavaScript_CannotBeRun(string code, string fault)
    {
        CodeResultPart result = (await RunAsync([], code))[0];

        Assert.Equal(CodeOutcome.Failed, result.Outcome);
        Assert.Contains(fault, result.Output);
    }

    [Theory]
    [InlineData("hoard = []\nwhile True: hoard.append(bytearray(200_000_000))", "more memory")]
    [InlineData("for name in range(10**9): open(str(name), 'wb').write(bytes(50_000_000))", "more memory")]
    [InlineData("while True:\n try: print('a' * 999)\n except BaseException: pass", "printed over 64000 bytes")]
    [InlineData("import os\nos._exit(1)", "Python itself ended")]
    public async Task PastALimit_TheRunIsStoppedAndTheNextStartsAfresh(string code, string cause)
    {
        CodeResultPart[] results = await RunAsync(
            [new CodeFile("given.txt", "a")],
            $"kept = 1\n{code}",
            "import os\nprint(os.listdir(), 'kept' in globals())"
        );

        Assert.Equal(CodeOutcome.Failed, results[0].Outcome);
        Assert.Contains(cause, results[0].Output);
        Assert.InRange(results[0].Output.Length, 1, 64_200);
        Assert.Equal("['given.txt'] False\n", results[1].Output);
    }

    [Fact]
    public async Task EndlessLoop_IsKilledAndTheTurnThatWaitsGoesOn()
    {
        CodingModel.RequireSandbox();
        using var sandbox = new Sandbox(new SandboxLimits { Time = TimeSpan.FromSeconds(2), Processes = 1 });
        using var looping = new CodeSession(sandbox, "", []);
        using var waiting = new CodeSession(sandbox, "", []);

        Task<CodeResultPart> endless = looping.RunAsync(new CodePart("a", "while True: pass"), Cancellation);
        CodeResultPart next = await waiting.RunAsync(new CodePart("b", "1 + 1"), Cancellation);

        Assert.True(endless.IsCompleted);
        Assert.Equal((CodeOutcome.DeadlineExceeded, "2\n"), ((await endless).Outcome, next.Output));
    }

    [Fact]
    public async Task Cancelling_FreesThePlace()
    {
        using (var session = new CodeSession(shared.Sandbox, "", []))
        {
            await session.RunAsync(new CodePart("a", "1"), Cancellation);
            using var leaving = new CancellationTokenSource(TimeSpan.FromMilliseconds(100));
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
                session.RunAsync(new CodePart("b", "while True: pass"), leaving.Token)
            );
        }

        Assert.Equal("2\n", (await RunAsync([], "1 + 1"))[0].Output);
    }

    [Fact]
    public async Task Process_IsBehindSeccompAndEndsWithItsParent()
    {
        CodingModel.RequireSandbox();
        ProcessStartInfo command = DotnetCommand.Of(AddOn.Sandbox.Find()!, []);
        command.RedirectStandardInput = command.RedirectStandardOutput = true;
        command.Environment["DOTNET_EnableDiagnostics"] = "0";
        using Process child = Process.Start(command)!;
        try
        {
            Frames.Write(child.StandardInput.BaseStream, "new"u8);
            byte[] wall;
            while ((wall = Frames.Read(child.StandardOutput.BaseStream)).Length == 0) { }

            Assert.Equal(OperatingSystem.IsLinux() ? "seccomp" : "none", Encoding.UTF8.GetString(wall));
            if (OperatingSystem.IsLinux())
            {
                Assert.Matches(
                    @"NoNewPrivs:\s1\sSeccomp:\s2",
                    await File.ReadAllTextAsync($"/proc/{child.Id}/status", Cancellation)
                );
            }

            // However a parent dies, this is what its child sees of it.
            Frames.Write(child.StandardInput.BaseStream, """{"code": "while True: pass", "files": []}"""u8);
            await Task.Delay(200, Cancellation);
            child.StandardInput.Close();

            Assert.True(child.WaitForExit(TimeSpan.FromSeconds(30)));
        }
        finally
        {
            child.Kill();
        }
    }

    [Fact]
    public async Task SetUp_UsesTheUsersRegistryAndRefusesAnotherPackage()
    {
        CodingModel.RequireSandbox();
        using var registry = new TcpListener(IPAddress.Loopback, 0);
        registry.Start();
        ProcessStartInfo command = DotnetCommand.Of(AddOn.Sandbox.Find()!, ["set-up"]);
        command.RedirectStandardError = true;
        command.Environment["npm_config_registry"] = $"http://{registry.LocalEndpoint}/mirror";
        command.Environment["npm_config_userconfig"] = Path.Combine(_folder.FullName, "npmrc");
        command.Environment["no_proxy"] = "127.0.0.1";
        using Process setUp = Process.Start(command)!;

        using TcpClient client = await registry.AcceptTcpClientAsync(Cancellation);
        using var reader = new StreamReader(client.GetStream());
        string? asked = await reader.ReadLineAsync(Cancellation);
        await client.GetStream().WriteAsync("HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\na"u8.ToArray(), Cancellation);

        Assert.Contains("pinned hash", await setUp.StandardError.ReadToEndAsync(Cancellation));
        Assert.StartsWith("GET /mirror/pyodide/-/pyodide-", asked);
    }

    /// <summary>Runs the pieces of one turn.</summary>
    private async Task<CodeResultPart[]> RunAsync(CodeFile[] files, params string[] pieces)
    {
        using var session = new CodeSession(shared.Sandbox, "", files);
        var results = new List<CodeResultPart>();
        foreach (string code in pieces)
        {
            results.Add(await session.RunAsync(new CodePart("a", code), Cancellation));
        }

        return [.. results];
    }
}
