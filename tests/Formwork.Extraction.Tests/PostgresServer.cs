using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace Formwork.Extraction.Tests;

/// <summary>A real PostgreSQL server of the tests' own, in a temporary folder and on a loopback port.</summary>
public sealed class PostgresServer : IDisposable
{
    /// <summary>It has what people forget to escape.</summary>
    public const string Password = "s3cret/w@rd";

    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"formwork-postgres-{Guid.NewGuid():N}");
    private readonly string? _programs = FindPrograms();
    private readonly Lazy<int> _port;

    public PostgresServer() => _port = new Lazy<int>(Start);

    /// <summary>The URL of a schema that no other test has.</summary>
    public string NewUrl()
    {
        Prerequisites.Require(_programs is not null, "PostgreSQL's server is not installed.");
        return $"postgresql://tester:{Password}@127.0.0.1:{_port.Value}/postgres?schema=s{Guid.NewGuid():N}";
    }

    /// <summary>Each row of a query in a URL's schema, with its values as text joined by bars.</summary>
    public string[] Query(string url, string sql)
    {
        using var connection = new NpgsqlConnection(
            $"Host=127.0.0.1;Port={_port.Value};Username=tester;Password={Password};Database=postgres;Pooling=false;"
                + $"GSS Encryption Mode=Disable;Search Path={url.Split('=')[^1]}"
        );
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection) { AllResultTypesAreUnknown = true };
        using NpgsqlDataReader reader = command.ExecuteReader();
        return
        [
            .. reader
                .Cast<System.Data.IDataRecord>()
                .Select(row =>
                    string.Join('|', Enumerable.Range(0, row.FieldCount).Select(column => $"{row[column]}"))
                ),
        ];
    }

    public void Dispose()
    {
        if (_port.IsValueCreated)
        {
            Run("pg_ctl", "stop", "--pgdata", _folder, "--mode", "immediate");
            Directory.Delete(_folder, recursive: true);
        }
    }

    // Debian keeps them off the PATH.
    private static string? FindPrograms() =>
        (Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql") : [])
            .Select(version => Path.Combine(version, "bin"))
            .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
            .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));

    private int Start()
    {
        int port;
        using (var listener = new TcpListener(IPAddress.Loopback, 0))
        {
            listener.Start();
            port = ((IPEndPoint)listener.LocalEndpoint).Port;
        }

        string passwordFile = $"{_folder}.password";
        File.WriteAllText(passwordFile, Password);
        Run(
            "initdb",
            "--pgdata",
            _folder,
            "--username",
            "tester",
            "--pwfile",
            passwordFile,
            "--auth",
            "scram-sha-256",
            "--encoding",
            "UTF8",
            "--no-locale",
            "--no-sync"
        );
        File.Delete(passwordFile);
        string settings = $"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off";
        Run("pg_ctl", "start", "--pgdata", _folder, "--log", Path.Combine(_folder, "log"), "--options", settings);
        return port;
    }

    private void Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(Path.Combine(_programs!, program), arguments)
        {
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // It refuses to run as root.
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
        };
        using Process process = Process.Start(start)!;
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{program} failed: {process.StandardError.ReadToEnd()}");
        }
    }
}
