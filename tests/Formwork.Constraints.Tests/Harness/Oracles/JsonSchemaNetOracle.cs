using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Json.Schema;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>
/// JsonSchema.Net, for the schemas of <see cref="SchemaGenerator"/>. It abstains where it is known to part from the
/// specification.
/// </summary>
internal sealed partial class JsonSchemaNetOracle : IOracle
{
    private readonly EvaluationOptions _options = new()
    {
        RequireFormatValidation = true,
        FormatRegistry = new FormatRegistry(),
    };

    public JsonSchemaNetOracle()
    {
        // Its own checks lean on .NET's parsers, which refuse the year 0 and take a UUID with spaces around it.
        Register("date", text =>
            DateShape().IsMatch(text) && DateOnly.TryParseExact(text.Replace("0000", "2000"), "yyyy-MM-dd", out _)
        );
        Register("ipv4", Address().IsMatch);
        Register("uuid", Uuid().IsMatch);
    }

    public Verdict[] Judge(string schema, IReadOnlyList<PlainJson> texts)
    {
        Dialect dialect = schema.Contains("draft-07", StringComparison.Ordinal) ? Dialect.Draft07 : Dialect.Draft202012;
        var built = JsonSchema.FromText(
            schema,
            new BuildOptions { Dialect = dialect, SchemaRegistry = new SchemaRegistry() },
            new Uri(SchemaGenerator.RootId)
        );
        return
        [
            .. texts.Select(text => new Verdict(
                CanJudge(schema, text) ? built.Evaluate(JsonElement.Parse(text.Text), _options).IsValid : null
            )),
        ];
    }

    private static bool CanJudge(string schema, PlainJson text) =>
        text.NumbersAreExact
        && !(schema.Contains("Length\"", StringComparison.Ordinal) && text.Strings.Any(CountsDifferently))
        && !(schema.Contains("\"pattern", StringComparison.Ordinal) && text.Strings.Any(MatchesDifferently));

    /// <summary>It counts graphemes, where the specification counts code points.</summary>
    private static bool CountsDifferently(string text) =>
        new StringInfo(text).LengthInTextElements != text.EnumerateRunes().Count();

    /// <summary>.NET's patterns read UTF-16 units, and have their own idea of a line's end.</summary>
    private static bool MatchesDifferently(string text) =>
        text.Any(unit => char.IsSurrogate(unit) || unit is '\n' or '\r' or '\u2028' or '\u2029');

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}\z")]
    private static partial Regex DateShape();

    [GeneratedRegex(@"^((25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])(\.(?!\z)|\z)){4}\z")]
    private static partial Regex Address();

    [GeneratedRegex(@"^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}\z")]
    private static partial Regex Uuid();

    private void Register(string name, Func<string, bool> fits) =>
        _options.FormatRegistry.Register(
            new PredicateFormat(name, value => value.ValueKind != JsonValueKind.String || fits(value.GetString()!))
        );
}
