using System.Text.RegularExpressions;
using Npgsql;

namespace Formwork.Extraction.Outputs.Postgres;

/// <summary>A connection URL as <c>psql</c> takes it. It never shows its password.</summary>
internal sealed partial class PostgresUrl
{
    private readonly NpgsqlConnectionStringBuilder _settings = new()
    {
        ApplicationName = "formwork",
        Pooling = false,
        CommandTimeout = 0,

        // A model may take long over a record, and a firewall drops a silent connection.
        KeepAlive = 30,
        GssEncryptionMode = GssEncryptionMode.Disable,
    };

    /// <exception cref="ExtractionException">It has a part that is not understood.</exception>
    public PostgresUrl(string url)
    {
        Match parts = Parts().Match(url);
        string? Part(string name) =>
            parts.Groups[name] is { Length: > 0 } part ? Uri.UnescapeDataString(part.Value) : null;
        (_settings.Username, _settings.Password) = (Part("user"), Part("password"));
        _settings.Host = Part("host") ?? EnvironmentVariable.Read("PGHOST") ?? "localhost";
        _settings.Database = Part("database") ?? EnvironmentVariable.Read("PGDATABASE");
        try
        {
            Set(
                "port",
                parts.Success
                    ? Part("port") ?? EnvironmentVariable.Read("PGPORT") ?? "5432"
                    : throw new FormatException()
            );
            foreach (
                string[] pair in parts
                    .Groups["query"]
                    .Value.Split('&', StringSplitOptions.RemoveEmptyEntries)
                    .Select(pair => pair.Split('=', 2))
            )
            {
                Set(pair[0], Uri.UnescapeDataString(pair.ElementAtOrDefault(1) ?? ""));
            }
        }
        catch (Exception fault) when (fault is FormatException or ArgumentException or OverflowException)
        {
            // What was not understood may be a piece of a password, so it is not quoted.
            throw new ExtractionException(
                "The PostgreSQL URL is not understood. Its form is "
                    + "postgresql://USER@HOST:PORT/DATABASE?schema=NAME&sslmode=MODE. "
                    + "It also takes host, port, user, password, dbname, options, passfile, connect_timeout, "
                    + "application_name, "
                    + "channel_binding, sslrootcert, sslcert, sslkey and sslpassword. "
                    + "Put a password in PGPASSWORD, or percent-encode it."
            );
        }
    }

    /// <summary>The schema that the tables go into, or null for the user's default.</summary>
    public string? Schema { get; private set; }

    public static bool Is(string text) => Scheme().IsMatch(text);

    /// <summary>Takes the passwords out of any URLs in a message.</summary>
    public static string Hide(string message) =>
        message.Contains(":/", StringComparison.Ordinal)
        || message.Contains("password=", StringComparison.OrdinalIgnoreCase)
            ? Passwords().Replace(message, "***")
            : message;

    public NpgsqlConnection Connect()
    {
        var connection = new NpgsqlConnection(_settings.ConnectionString);
        connection.Open();
        return connection;
    }

    public override string ToString() =>
        $"postgresql://{(_settings.Username is { } user ? $"{user}@" : "")}{_settings.Host}:{_settings.Port}"
        + $"/{_settings.Database}{(Schema is null ? "" : $"?schema={Schema}")}";

    private void Set(string name, string value)
    {
        if (name == "schema")
        {
            Schema = value;
            return;
        }

        string key = name switch
        {
            "host" or "port" or "password" or "options" or "passfile" or "sslmode" or "sslkey" or "sslpassword" => name,
            "user" => "Username",
            "dbname" => "Database",
            "connect_timeout" => "Timeout",
            "application_name" => "Application Name",
            "channel_binding" => "Channel Binding",
            "sslrootcert" => "Root Certificate",
            "sslcert" => "SSL Certificate",
            _ => throw new FormatException(),
        };
        _settings[key] = name == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
    }

    [GeneratedRegex("^postgres(ql)?://", RegexOptions.IgnoreCase)]
    private static partial Regex Scheme();

    // People leave an @ or a slash in a password as it is, so the password goes to the last @ before any parameter.
    [GeneratedRegex(
        @"^\w+://((?<user>[^:/?]*)(:(?<password>((?!\?\w+=).)*))?@)?"
            + @"(?<host>\[[^\]]*\]|[^:/?@]*)(:(?<port>\d*))?(/(?<database>[^?@]*))?(\?(?<query>.*))?$"
    )]
    private static partial Regex Parts();

    [GeneratedRegex(
        @"(?<=\b(postgres|mysql|mariadb|mssql|sqlserver|mongodb)[\w+]*:/{1,2}[^:/\s]*:)\S*(?=@)"
            + @"|(?<=[?&;]\w*password=)[^&;\s']*",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Passwords();
}
