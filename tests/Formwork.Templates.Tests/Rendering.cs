using System.Text.Json;

namespace Formwork.Templates.Tests;

internal static class Rendering
{
    /// <summary>Multiplies the number of generated cases, for a longer search than CI makes.</summary>
    public static int Effort { get; } =
        int.TryParse(Environment.GetEnvironmentVariable("FORMWORK_TEST_EFFORT"), out int effort) ? effort : 1;

    public static IReadOnlyList<TemplatePiece> Pieces(string template, string variables = "{}") =>
        Template
            .Parse(template)
            .Render(
                JsonElement
                    .Parse(variables)
                    .EnumerateObject()
                    .Select(member => KeyValuePair.Create(member.Name, TemplateValue.Json(member.Value))),
                new OracleClock()
            );

    public static string Text(string template, string variables = "{}") =>
        string.Concat(Pieces(template, variables).Select(piece => piece.Text));

    /// <summary>Null where the template fails.</summary>
    public static string? TryText(string template, string variables)
    {
        try
        {
            return Text(template, variables);
        }
        catch (TemplateException)
        {
            return null;
        }
    }

    /// <summary>The time that the oracle's script has.</summary>
    private sealed class OracleClock : TimeProvider
    {
        public override TimeZoneInfo LocalTimeZone => TimeZoneInfo.Utc;

        public override DateTimeOffset GetUtcNow() => new(2031, 2, 3, 4, 5, 6, TimeSpan.Zero);
    }
}
