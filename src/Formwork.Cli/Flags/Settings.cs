using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using System.Text.Json;
using Formwork.Cli.Input;
using Formwork.Constraints.Schemas;
using Microsoft.Extensions.Configuration;

namespace Formwork.Cli.Flags;

/// <summary>
/// Lets every option of a command also come from a variable or a file: <c>--queue-limit</c>, or else
/// <c>FORMWORK_QUEUE_LIMIT</c>, or else <c>"QueueLimit"</c>. Each is checked as its flag is.
/// </summary>
internal sealed class Settings
{
    private readonly Option<string?> file = Flag.Text(
        "--config",
        "FILE",
        "A JSON file of settings, such as {\"Port\": 8080}. Flags come first, then FORMWORK_* variables, then the file."
    );
    private readonly Command command;

    public Settings(Command command)
    {
        this.command = command;
        command.Add(file);
    }

    /// <summary>The command line, with what it leaves out filled in.</summary>
    /// <exception cref="CommandException">A variable or the file is wrong.</exception>
    public async Task<ParseResult> CompleteAsync(ParseResult line, CancellationToken cancellation)
    {
        string? path = line.GetValue(file) ?? FromVariable(file)?.Single();
        Option[] options = [.. command.Options.Where(option => option != file)];
        IConfiguration stored = path is null
            ? new ConfigurationBuilder().Build()
            : await ReadAsync(path, options, cancellation);
        var words = new List<string>();
        foreach (Option option in options)
        {
            if (line.GetResult(option) is { Implicit: false } given)
            {
                words.AddRange(
                    IsSwitch(option)
                        ? [option.Name]
                        : given.Tokens.SelectMany(token => new[] { option.Name, token.Value })
                );
            }
            else if (FromVariable(option) is { } values)
            {
                words.AddRange(Check(option, values, VariableOf(option)));
            }
            else
            {
                string source = $"{path}: {KeyOf(option)}";
                words.AddRange(Check(option, FromFile(stored.GetSection(KeyOf(option)), source), source));
            }
        }

        return Parse(words);
    }

    private static bool IsSwitch(Option option) => option.Arity.MaximumNumberOfValues == 0;

    private static bool IsList(Option option) => option.Arity.MaximumNumberOfValues > 1;

    private static string VariableOf(Option option) =>
        $"FORMWORK_{option.Name[2..].Replace('-', '_').ToUpperInvariant()}";

    private static string KeyOf(Option option) =>
        string.Concat(option.Name[2..].Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    private static string[]? FromVariable(Option option) =>
        EnvironmentVariable.Read(VariableOf(option)) is not { } text ? null
        : IsList(option) ? text.Split(',', StringSplitOptions.TrimEntries)
        : [text];

    private static string[] FromFile(IConfigurationSection section, string source) =>
        section.Value is { Length: > 0 } value
            ? [value]
            :
            [
                .. section
                    .GetChildren()
                    .Select(item =>
                        item.Value is { } text && int.TryParse(item.Key, out _)
                            ? text
                            : throw CommandException.Usage(
                                $"{source}: Give a value as its flag takes it, or a list of such values."
                            )
                    ),
            ];

    private static async Task<IConfiguration> ReadAsync(string path, Option[] options, CancellationToken cancellation)
    {
        using var json = new MemoryStream(
            Encoding.UTF8.GetBytes(await new TextSource(legacyEncoding: null).ReadAsync(path, cancellation))
        );
        IConfiguration stored;
        try
        {
            stored = new ConfigurationBuilder().AddJsonStream(json).Build();
        }
        catch (Exception fault) when (fault is JsonException or FormatException or InvalidOperationException)
        {
            // The parser's own message may quote a key.
            throw CommandException.Usage(
                fault is JsonException { LineNumber: long index }
                    ? $"{path}:{index + 1}: This is not valid JSON. "
                        + "Look for a missing quote or comma, or a single backslash."
                    : $"{path}: Give one JSON object, with each setting once."
            );
        }

        string[] keys = [.. options.Select(KeyOf)];
        return
            stored
                .GetChildren()
                .FirstOrDefault(section => !keys.Contains(section.Key, StringComparer.OrdinalIgnoreCase))
                is { } unknown
            ? throw CommandException.Usage(
                $"{path}: There is no setting '{unknown.Key}'.{Spelling.Suggest(unknown.Key, keys)}"
            )
            : stored;
    }

    private string[] Check(Option option, string[] values, string source)
    {
        if (values.Length > 1 && !IsList(option))
        {
            throw CommandException.Usage($"{source}: Give one value, not a list.");
        }

        if (IsSwitch(option) && values is [string word])
        {
            return word.ToUpperInvariant() switch
            {
                "TRUE" or "1" => [option.Name],
                "FALSE" or "0" => [],
                _ => throw CommandException.Usage($"{source}: Give true or false, not '{word}'."),
            };
        }

        string[] words = [.. values.SelectMany(value => new[] { option.Name, value })];
        return words.Length > 0 && Parse(words).Errors is [ParseError first, ..]
            ? throw CommandException.Usage($"{source}: {first.Message}")
            : words;
    }

    private ParseResult Parse(IReadOnlyList<string> words) =>
        command.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
}
